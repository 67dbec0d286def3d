"""Plots, pictures, and the examples."""

import io
import re

import matplotlib.image
import numpy as np
from matplotlib.figure import Figure

import ieti
from common import LEFT_TO_RIGHT, SOURCE, Case, on_grid, on_one_rank

EXAMPLES = SOURCE / "examples/python"


class Looking(Case):
    @on_one_rank
    def test_a_planar_plot_has_the_domains_coordinates_and_values(self):
        solution = ieti.solve({"Geometry": {"Generator": "Annulus"}, "Problem": {
            "Source": 0, "Boundary Conditions": {"rim": {"Sides": "all", "Value": "3 * x"}}},
            "Discretization": {"Basis": "NURBS"}})
        ax = Figure().subplots()
        self.assert_close(solution.plot(ax).get_clim(), [-6, 6], 1e-6)
        self.assert_close(ax.dataLim.extents, [-2, -2, 2, 2], 1e-6)
        self.assert_close(solution.plot(ax, "flux").get_array().mean(), 3, 1e-6)
        ax.figure.savefig(io.BytesIO())
        with self.refused("no stress"):
            solution.plot(ax, "stress")

    def test_a_volume_shows_its_picture(self):
        solution = ieti.solve(on_grid({"Boundary Conditions": LEFT_TO_RIGHT}, (2, 1, 1)))
        pixels = matplotlib.image.imread(io.BytesIO(solution.picture()), format="png")
        self.assertGreater(np.mean(pixels[..., :3].min(axis=2) < 0.9), 0.2)
        self.assertEqual(solution.plot(Figure().subplots()).get_array().shape, pixels.shape)

    @on_one_rank
    def test_a_notebook_shows_the_picture_file(self):
        solution = ieti.solve(on_grid(Output={"Picture File": self.folder / "u.png"}))
        self.assertEqual(solution._repr_png_(), (self.folder / "u.png").read_bytes())


@on_one_rank
class Examples(Case):
    def numbers_of(self, name):
        return list(map(float, re.findall(r"\d+\.\d+", self.python(EXAMPLES / name).stdout)))

    def test_the_readme_shows_the_first(self):
        shown = re.search(r"```python\n(.*?)```", (SOURCE / "README.md").read_text("utf-8"), re.S)
        self.assertTrue((EXAMPLES / "quarter_ring.py").read_text("utf-8").endswith(shown[1]))
        self.assertIn("1 patch in 2D", self.python(EXAMPLES / "quarter_ring.py").stdout)
        self.assertTrue((self.folder / "ring.png").exists())

    def test_the_best_hole_is_the_known_one(self):
        np.testing.assert_allclose(self.numbers_of("best_hole.py"), [5, 2, 3], rtol=0.01)

    def test_the_hooks_modes_are_those_of_its_input_file(self):
        parameters = ieti.read_parameters(SOURCE / "xml_inputs/hook_modes.yaml")
        np.testing.assert_allclose(self.numbers_of("hook_modes.py"),
                                   ieti.solve(parameters).results["frequencies"][:3], rtol=1e-4)
        self.assertTrue((self.folder / "modes.png").exists())
