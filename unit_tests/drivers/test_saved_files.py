"""Files as editors and other systems save them give the result of the clean file."""

import gzip
import re
import unittest

from support import DriverTest

PARAMETERS = """<!-- Größe -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Extrusion Height" type="double" value="2.0"/>
    <Parameter name="Patches" type="string" value="2 1"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="1.5 + x"/>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Scaling" type="string" value="Modified Stiffness"/>
  </ParameterList>
</ParameterList>
"""
YAML = """# Größe
Ieti:
  Geometry:
    Generator: Grid
    Extrusion Height: 2.0
    Patches: 2 1
  Problem:
    Source: 1.5 + x
  Solver:
    Scaling: Modified Stiffness
"""
GEOPDES = "# Größe\n2 2 1\nPATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 2.0 0 1.5\n0 0 1 1\n1 1 1 1\n"
GOTOOLS = "200 1 0 0\n2 0\n2 2\n0 0 1 1\n2 2\n0 0 1 1\n0 0\n2.0 0\n0 1\n1.5 1\n"
GISMO = """<xml><!-- Größe -->
<Geometry type="TensorBSpline2"><Basis type="TensorBSplineBasis2">
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis></Basis>
<coefs geoDim="2">0 0
2.0 0
0 1
1.5 1</coefs></Geometry></xml>
"""
MFEM = """MFEM NURBS mesh v1.0
# Größe
dimension 2
elements 1
1 3 0 1 2 3
boundary 0
edges 0
vertices 4
knotvectors 2
1 2 0 0 1 1
1 2 0 0 1 1
unitweights
FiniteElementSpace
FiniteElementCollection: NURBS1
VDim: 2
Ordering: 1
0 0
2.0 0
1.5 1
0 1
"""


def saved_forms(text):
    yield gzip.compress(text.encode())
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1"):
        yield text.replace("\n", "\r\n").encode(encoding)
    yield text.replace("\n", "\r")
    yield "\n\n" + text.replace("\n", " \t\n\n")
    yield text.rstrip()
    yield re.sub(r"(?<=\d) (?=\d)", "\t", text)
    yield re.sub(r"(?<!v)(\d)\.(\d)", r"\1\2.0D-1", text)
    yield text.replace("Grid", "GRID").replace("Modified Stiffness", "modified stiffness")
    yield text.replace('"double" value="2.0"', '"int" value="2"').replace("2.0", "2")


class SavedFiles(DriverTest):
    def test_every_form_gives_the_same_energy(self):
        for group in ((PARAMETERS, YAML), (GEOPDES, GOTOOLS, GISMO, MFEM)):
            expected = self.solve(self.write("clean", group[0]))["energy"]
            for form in (form for text in group for form in saved_forms(text)):
                with self.subTest(form=form):
                    energy = self.solve(self.write("saved", form))["energy"]
                    self.assertAlmostEqual(energy / expected, 1, places=12)


if __name__ == "__main__":
    unittest.main()
