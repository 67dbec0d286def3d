import re
import unittest

from support import INPUTS, SOURCE, DriverTest, settings


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


class Docs(DriverTest):
    def test_parameter_reference_is_the_generated_one(self):
        page = (SOURCE / "docs/parameters.md").read_text(encoding="utf-8")
        table = self.driver("ieti-solve", "--describe-parameters").stdout
        self.assertIn("`Solver/Local Solver/Type`", table)
        self.assertEqual(*(re.findall(r"^\| `.*", text, re.MULTILINE) for text in (page, table)))

    def test_links_lead_somewhere(self):
        for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]:
            links = re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8"))
            for name, anchor in links:
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                if anchor:
                    self.assertIn(anchor, anchors_of(target), f"{page.name}: {name}")

    def test_readme_example_is_the_default_plate(self):
        page = (SOURCE / "README.md").read_text(encoding="utf-8")
        name, contents = re.search(r"as `(\S+)`:\n\n```yaml\n(.*?)```", page, re.DOTALL).groups()
        energy = self.solve(self.write(name, contents))["energy"]
        self.assertTrue((self.folder / "plate.png").exists())
        self.assertEqual(energy, self.solve(INPUTS / "flower.xml")["energy"])

    def test_tutorial_works_as_written(self):
        page = (SOURCE / "docs/tutorial.md").read_text(encoding="utf-8")
        for name, contents in re.findall(r"as `(\S+)`:\n\n```\w*\n(.*?)```", page, re.DOTALL):
            self.write(name, contents)
        results = self.solve("bracket.xml")
        self.assertTrue(results["converged"])
        self.assertTrue((self.folder / "bracket.png").exists())
        loaded = self.solve("loaded.yaml")
        self.assertAlmostEqual(loaded["boundary_totals"]["wall"][1], 1e6, delta=1)
        self.assertAlmostEqual(loaded["probes"][1]["stress"][0], 6e6, delta=1e5)
        even = self.solve("loaded.yaml", *settings("Discretization/Estimate Error=true"))
        graded = self.solve("loaded.yaml", *settings("Discretization/Subdivisions=2",
                                                     "Discretization/Target Error=0.005"))
        self.assertAlmostEqual(even["discretization_error"], 0.04, delta=0.005)
        self.assertLess(graded["dofs"]["total"], 2 * even["dofs"]["total"])


if __name__ == "__main__":
    unittest.main()
