import re
import unittest

from support import SOURCE, DriverTest


class Docs(DriverTest):
    def test_parameter_reference_is_the_generated_one(self):
        page = (SOURCE / "docs/parameters.md").read_text(encoding="utf-8")
        table = self.driver("ieti-solve", "--describe-parameters").stdout
        self.assertIn("`Solver/Local Solver/Type`", table)
        self.assertTrue(page.endswith("\n\n" + table), "replace the table with the driver's")

    def test_links_lead_somewhere(self):
        for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]:
            for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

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


if __name__ == "__main__":
    unittest.main()
