"""Patches from arrays, from stand-ins for the objects of other libraries, and from their files."""

import base64
import json
import xml.etree.ElementTree as ElementTree
from types import SimpleNamespace

import numpy as np
from scipy import interpolate
from scipy.interpolate import BSpline

import ieti
from common import Case, on_one_rank

DEGREES = [2, 1, 2]
KNOTS = [[0, 0, 0, 0.4, 1, 1, 1], [0, 0, 1, 1], [1, 1, 1, 3, 3, 3]]
RANDOM = np.random.default_rng(3)
POINTS = (np.stack(np.meshgrid(*(np.linspace(0, 1, size) for size in (4, 2, 3)), indexing="ij"), -1)
          * [3, 1, 2] + 0.05 * RANDOM.normal(size=(4, 2, 3, 3)))
WEIGHTS = 1 + 0.3 * RANDOM.random((4, 2, 3))
ROWS, ROW_WEIGHTS = POINTS.reshape(-1, 3, order="F"), WEIGHTS.ravel("F")
GEOMDL_ORDER = [u + 4 * (v + 2 * w) for w in range(3) for u in range(4) for v in range(2)]
# Its first side is held, so the directions cannot be exchanged unseen.
HELD = {"Problem": {"Source": "x + y * z", "Boundary Conditions": {"wall": {"Sides": "0:1"}}},
        "Discretization": {"Basis": "NURBS", "Degree": 2, "Subdivisions": 2}}


def evaluated(degrees, knots, rows, weights, parameters):
    """On the grid that has these parameters in each direction."""
    weights = np.ones(len(rows)) if weights is None else np.ravel(weights)
    sizes = [len(each) - degree - 1 for degree, each in zip(degrees, knots)]
    values = np.column_stack([np.reshape(rows, (len(weights), -1)) * weights[:, None], weights])
    values = values.reshape(*sizes, -1, order="F")
    for k, (degree, each) in enumerate(zip(degrees, knots)):
        values = BSpline(each, values, degree, axis=k)(np.interp(parameters, [0, 1],
                                                                 [each[0], each[-1]]))
    return values[..., :-1] / values[..., -1:]


def by_direction(name, values):
    return {f"{name}_{direction}": value for direction, value in zip("uvw", values)}


def geomdl_square(trim):
    return SimpleNamespace(**by_direction("degree", [1, 1]), **by_direction("ctrlpts_size", [2, 2]),
                           **by_direction("knotvector", [[0, 0, 1, 1]] * 2),
                           ctrlpts=[[0, 0, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]],
                           trims=[SimpleNamespace(degree=1, ctrlpts=trim)])


class Patches(Case):
    def energy(self, patches=None, **geometry):
        return ieti.solve({**HELD, "Geometry": geometry}, patches).results["energy"]

    def test_the_domain_is_the_spline(self):
        solution = ieti.solve({**HELD, "Problem": {"Source": 0, "Boundary Conditions": {
            "skin": {"Sides": "all", "Value": "x + 2 * y - z"}}}},
            ieti.Patch(POINTS, knots=KNOTS, weights=WEIGHTS))
        x = evaluated(DEGREES, KNOTS, ROWS, ROW_WEIGHTS, np.linspace(0, 1, 5))
        self.assert_close(solution(x), x @ [1, 2, -1], 1e-3)

    def test_every_library_gives_the_same_volume(self):
        expected = self.energy(ieti.Patch(POINTS, DEGREES, KNOTS, WEIGHTS))
        splinepy = SimpleNamespace(degrees=np.array(DEGREES), knot_vectors=KNOTS,
                                   control_points=ROWS, weights=ROW_WEIGHTS[:, None])
        geomdl = SimpleNamespace(
            **by_direction("degree", DEGREES), **by_direction("knotvector", KNOTS),
            **by_direction("ctrlpts_size", [4, 2, 3]), rational=True,
            ctrlpts=ROWS[GEOMDL_ORDER].tolist(), weights=ROW_WEIGHTS[GEOMDL_ORDER].tolist())
        splipy = SimpleNamespace(
            bases=[SimpleNamespace(order=p + 1, knots=t) for p, t in zip(DEGREES, KNOTS)],
            controlpoints=np.insert(POINTS, 3, 1, axis=3) * WEIGHTS[..., None], rational=True)
        for given in (splinepy, SimpleNamespace(patches=[splinepy]), [geomdl], iter([splipy])):
            self.assert_close(self.energy(given), expected)
        nd_spline = getattr(interpolate, "NdBSpline", SimpleNamespace)  # from SciPy 1.12 on
        scipy = nd_spline(t=tuple(map(np.array, KNOTS)), c=POINTS, k=tuple(DEGREES))
        self.assert_close(self.energy(scipy), self.energy(ieti.Patch(ROWS, DEGREES, KNOTS)))

    def test_a_periodic_basis_of_splipy_closes_the_ring(self):
        corners = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
        ring = SimpleNamespace(bases=[SimpleNamespace(order=2, knots=np.arange(-1, 6)),
                                      SimpleNamespace(order=2, knots=[0, 0, 1, 1])],
                               controlpoints=np.stack([corners, 2 * corners], 1), rational=False)
        self.assertAlmostEqual(ieti.solve({}, ring).results["measure"], 6)

    def test_only_real_trims_are_refused(self):
        outline = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
        self.assertAlmostEqual(ieti.solve({}, geomdl_square(outline)).results["measure"], 2)
        with self.refused("patch 0: is a trimmed surface"):
            ieti.solve({}, geomdl_square(outline[:3] + outline[4:]))

    def test_new_patches_keep_the_callables(self):
        square = np.array([[[0, 0], [0, 1]], [[1, 0], [1, 1]]])
        simulation = ieti.Simulation({"Problem": {"Source": lambda x: 2}}, ieti.Patch(square))
        energy = simulation.solve().results["energy"]
        simulation.set_patches([ieti.Patch(2 * square)])
        self.assert_close(simulation.solve().results["energy"], 16 * energy)

    def test_wrong_patches_are_refused(self):
        for arguments in (
                (ROWS,), (ROWS, [2, 1]), (POINTS, DEGREES, KNOTS[:2]), ([], DEGREES),
                (POINTS, DEGREES, KNOTS, WEIGHTS.T), (POINTS, [2, 2, 2]), ([[1], [1, 2]],),
                (POINTS.transpose(2, 1, 0, 3), DEGREES, KNOTS), (POINTS, [2.5, 1, 2]),
                (POINTS * np.nan,), (POINTS, DEGREES, KNOTS, -WEIGHTS), (POINTS[0, 0], [2]),
                (POINTS, DEGREES, [each[::-1] for each in KNOTS]), (0 * POINTS,),
                (POINTS[..., :2],), (POINTS[:1],)):
            with self.subTest(arguments), self.assertRaises(ieti.InputError):
                ieti.solve({}, ieti.Patch(*arguments))
        for given in ([], "part.g2", 3, [None], POINTS, {"points": 1}):
            with self.subTest(given), self.refused("patches"):
                ieti.solve({}, given)

    @on_one_rank
    def test_their_files_give_the_same_volume(self):
        def encoded(array):
            return base64.b64encode(array.tobytes()).decode()

        splinepy = {"SplineType": "NURBS", "dim": 3, "degrees": DEGREES, "knot_vectors": KNOTS}
        geomdl = {**by_direction("degree", DEGREES), **by_direction("knotvector", KNOTS),
                  **by_direction("size", [4, 2, 3]),
                  "control_points": {"points": ROWS[GEOMDL_ORDER].tolist(),
                                     "weights": ROW_WEIGHTS[GEOMDL_ORDER].tolist()}}
        expected = self.energy(ieti.Patch(POINTS, DEGREES, KNOTS, WEIGHTS))
        for encoding, contents in (
                ("utf-8-sig", {"SplineList": [{**splinepy, "control_points": ROWS.tolist(),
                                               "weights": ROW_WEIGHTS[:, None].tolist()}]}),
                ("latin-1", {"Name": "Träger", "SplineList": [{
                    **splinepy, "control_points": encoded(ROWS),
                    "weights": encoded(ROW_WEIGHTS)}]}),
                ("utf-16", {"shape": {"type": "volume", "data": [geomdl]}})):
            path = self.folder / "part.json"
            path.write_text(json.dumps(contents, ensure_ascii=False), encoding=encoding)
            self.assert_close(self.energy(File=path), expected)

    @on_one_rank
    def test_the_spline_file_holds_geometry_and_solution(self):
        for name, read in (("u.json", splines_of_json), ("u.xml", splines_of_xml)):
            path = self.folder / name
            solution = ieti.solve({**HELD, "Output": {"Spline File": path}},
                                  ieti.Patch(POINTS, DEGREES, KNOTS, WEIGHTS))
            x, u = (evaluated(*spline, np.linspace(0, 1, 4)) for spline in read(path))
            self.assert_close(u[..., 0], solution(x))
            self.assert_close(self.energy(File=path), solution.results["energy"])


def splines_of_json(path):
    return [[spline[key] for key in ("degrees", "knot_vectors", "control_points", "weights")]
            for spline in json.loads(path.read_text())["SplineList"]]


def splines_of_xml(path):
    def numbers(element):
        return np.array(element.text.split(), float)

    return [([int(each.get("degree")) for each in spline.iter("KnotVector")],
             [numbers(each) for each in spline.iter("KnotVector")],
             numbers(spline.find("coefs")), numbers(spline.find("Basis/weights")))
            for spline in ElementTree.parse(path).findall("Geometry")]
