import csv
import sys
import unittest

from PIL import Image

from support import INPUTS, SOURCE, DriverTest, settings

STUDY = """Study:
  Title: A | sweep
  Base:
    Geometry:
      Generator: Flower
  Rows:
    Discretization/Degree: [2, 99, 3]
  Columns:
    plain:
      Solver/Scaling: Deluxe
    cut, short:
      Solver/Belos/Maximum Iterations: 2
"""
TEXT = """Study:
  Title: <i> & [a](b)
  Base: {Geometry: {Generator: Grid}}
  Rows:
    Problem/Source: [-x+1, =1+1, -2.5, x<y, 2*x*y, "@<b>"]
  Columns:
    +a|b: {Solver/Scaling: Deluxe}
  Results: l2_norm
"""


class Study(DriverTest):
    def rows(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def test_failures_are_marked_cells(self):
        self.driver("ieti-study", self.write("sweep.yaml", STUDY), ranks=2)
        rows = self.rows("sweep.csv")
        self.assertEqual([row["status"] for row in rows],
                         ["converged", "not converged", "failed", "failed", "converged",
                          "not converged"])
        self.assertEqual(rows[1]["column"], "cut, short")
        self.assertIn("sweep.yaml:7: Discretization/Degree", rows[2]["message"])
        single = self.solve(INPUTS / "flower.xml", *settings("Discretization/Degree=3",
                                                             "Discretization/Subdivisions=4"))
        self.assertEqual(int(rows[4]["dofs.torn"]), single["dofs"]["torn"])
        table = (self.folder / "sweep.md").read_text(encoding="utf-8")
        self.assertIn("2 (not converged)", table)
        self.assertIn("failed (1)", table)

    def test_text_stays_text(self):
        self.driver("ieti-study", self.write("text.yaml", TEXT))
        rows = self.rows("text.csv")
        self.assertEqual([row["Problem/Source"] for row in rows],
                         ["'-x+1", "'=1+1", "-2.5", "x<y", "2*x*y", "'@<b>"])
        self.assertEqual({row["column"] for row in rows}, {"'+a|b"})
        table = (self.folder / "text.md").read_text(encoding="utf-8")
        self.assertNotIn("<", table)
        for text in ("# &lt;i&gt; &amp; \\[a\\](b)", "| x&lt;y |", "| 2\\*x\\*y |", "+a\\|b",
                     "l2_norm"):
            self.assertIn(text, table)

    def test_a_study_that_cannot_run_at_all_is_bad_input(self):
        self.write("sweep.md", "earlier")
        for text, arguments, message in (
                (STUDY.replace("Rows", "Rowz"), [], 'did you mean "Rows"'),
                (STUDY + "  Results: iterashuns\n", [], 'did you mean "iterations"'),
                (STUDY, ["--geometry", "missing.xml"], "missing.xml")):
            done = self.driver("ieti-study", self.write("sweep.yaml", text), *arguments, status=2)
            self.assertIn(message, done.stderr)
        self.assertEqual((self.folder / "sweep.md").read_text(), "earlier")

    def test_shipped_studies_run_on_the_flower_and_plot(self):
        for path in (INPUTS / "studies").glob("*.xml"):
            small = {"constant_2d": [], "degree": ["Solver/Belos/Maximum Iterations=100"]}.get(
                path.stem, ["Discretization/Subdivisions=1", "Solver/Belos/Maximum Iterations=100"])
            self.driver("ieti-study", path, *settings(*small))
            for row in self.rows(path.stem + ".csv"):
                allowed = ["converged"] + ["not converged"] * (row["column"] == "unpreconditioned")
                self.assertIn(row["status"], allowed, (path, row))
        for name in ("constant_2d", "degree"):
            self.execute(sys.executable, SOURCE / "scripts/plot_study.py", name + ".csv", "k.png")
            self.assertGreater(len(Image.open(self.folder / "k.png").getcolors(2 ** 24)), 100)
        self.execute(sys.executable, SOURCE / "scripts/plot_study.py", "timing.csv", "k.png",
                     status=2)


if __name__ == "__main__":
    unittest.main()
