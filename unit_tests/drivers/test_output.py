import unittest
import xml.etree.ElementTree as ElementTree

import meshio
import numpy
from PIL import Image

from support import INPUTS, DriverTest, settings

ANNULUS = INPUTS / "annulus.xml"


class Output(DriverTest):
    def read_pieces(self, index):
        pieces = ElementTree.parse(self.folder / index).iter("Piece")
        return [meshio.read(self.folder / piece.get("Source")) for piece in pieces]

    def test_vtk_reads_back_with_the_right_fields(self):
        name = 'a <b> & "c" ü'
        for height, ranks in ((0, 1), (0, 3), (0.5, 2)):
            results = self.solve(ANNULUS, *settings(f"Output/VTK File={name}.pvtu",
                                                    f"Geometry/Extrusion Height={height}"),
                                 ranks=ranks)
            self.assertEqual(results["parameters"]["Output"]["VTK File"], name + ".pvtu")
            pieces = self.read_pieces(name + ".pvtu")
            self.assertEqual(len(pieces), ranks)
            area, patches = 0, set()
            for rank, mesh in enumerate(pieces):
                x, y, _ = mesh.points.T
                data = mesh.point_data
                numpy.testing.assert_allclose(data["solution"], x * y, atol=1e-4)
                numpy.testing.assert_allclose(data["error"], data["solution"] - x * y, atol=1e-6)
                numpy.testing.assert_allclose(data["diffusion"], 1 + x * x, atol=1e-5)
                numpy.testing.assert_allclose(
                    data["flux"], -((1 + x * x) * numpy.array([y, x, 0 * x])).T, atol=2e-2)
                self.assertEqual(set(mesh.cell_data["rank"][0]), {rank})
                patches |= set(mesh.cell_data["patch"][0])
                cells = mesh.cells[0]
                self.assertEqual(cells.type, "hexahedron" if height else "quad")
                corner = mesh.points[cells.data]
                base = numpy.cross(corner[:, 2] - corner[:, 0], corner[:, 3] - corner[:, 1]) / 2
                thickness = (corner[:, 4, 2] - corner[:, 0, 2]) / height if height else 1
                area += (base[:, 2] * thickness).sum()  # negative if cells are inside out
            self.assertAlmostEqual(area / (3 * numpy.pi), 1, places=3)
            self.assertEqual(patches, set(range(12)))

    def test_a_surface_is_shown_in_space(self):
        roof = self.write("roof.g2", "200 1 0 0\n3 0\n3 2\n0 0 0.5 1 1\n2 2\n0 0 1 1\n"
                          "0 0 0  0.6 0 0.8  1.2 0 0  0 1 0  0.6 1 0.8  1.2 1 0\n")
        results = self.solve(roof, *settings(
            "Geometry/Splits=1", "Problem/Source=0", "Problem/Boundary Conditions/b/Sides=all",
            "Problem/Boundary Conditions/b/Value=x", "Output/VTK File=u",
            "Output/Picture File=u.png"), ranks=2)
        self.assertAlmostEqual(results["measure"], 2)
        self.assertEqual(results["pieces"], 1)
        for mesh in self.read_pieces("u.pvtu"):
            x, _, z = mesh.points.T
            numpy.testing.assert_allclose(z, 0.8 - abs(x - 0.6) * 4 / 3, atol=1e-12)
            numpy.testing.assert_allclose(mesh.point_data["solution"], x, atol=1e-7)
            flux = abs(mesh.point_data["flux"])  # 0.6 down the slope
            numpy.testing.assert_allclose(flux - [0.36, 0, 0.48], 0, atol=1e-5)
        pixels = numpy.asarray(Image.open(self.folder / "u.png").convert("L"))
        self.assertGreater((pixels < 240).mean(), 0.25)
        self.assertTrue((pixels[40, 40] > 240) and (pixels[-40, 40] > 240))  # seen from a corner

    def test_elastic_fields_probes_and_totals(self):
        conditions = "Problem/Boundary Conditions/b/"
        results = self.solve(INPUTS / "warped_cubes.xml", *settings(
            "Geometry/Patches=2 2", "Problem/Equation=Elasticity", "Problem/Source=1",
            "Problem/Young Modulus=2.5", "Problem/Poisson Ratio=0.25", conditions + "Sides=all",
            conditions + "Value=x + 2*y; 0", "Problem/Exact Solution=x + 2*y; y",
            "Output/Probes=0.5 0.25; 2 2", "Output/VTK File=u"), ranks=2)
        stress = [3, 1, 1, 2, 0, 0]
        for mesh in self.read_pieces("u.pvtu"):
            (x, y, z), data = mesh.points.T, mesh.point_data
            numpy.testing.assert_allclose(data["displacement"].T, [x + 2 * y, z, z], atol=1e-7)
            numpy.testing.assert_allclose(data["error"].T, [z, -y, z], atol=1e-6)
            numpy.testing.assert_allclose(data["stress"] - stress, 0, atol=1e-5)
            numpy.testing.assert_allclose(data["von_mises"], 4, atol=1e-5)
        inside, outside = results["probes"]
        self.assertEqual(inside["point"], [0.5, 0.25])
        numpy.testing.assert_allclose(inside["value"] + inside["stress"] + [inside["von_mises"]],
                                      [1, 0] + stress + [4], atol=1e-6)
        self.assertEqual(outside,
                         {"point": [2, 2], "value": None, "stress": None, "von_mises": None})
        numpy.testing.assert_allclose(results["boundary_totals"]["b"], [0, 0], atol=1e-7)

    def test_elastic_examples_balance_and_are_drawn_deformed(self):
        coarse = settings("Discretization/Subdivisions=1", "Output/Picture File=u.png")
        totals = self.solve(INPUTS / "hook.xml", *coarse, ranks=2)["boundary_totals"]
        self.assertGreater(totals["nut"][2], 1000)
        numpy.testing.assert_allclose(numpy.add(totals["nut"], totals["sling"]), 0, atol=1e-5)
        widths = []
        for force in ("x; 0", "-x; 0"):
            self.solve(INPUTS / "rotor.xml", *coarse, "--set", "Problem/Body Force=" + force)
            dark = numpy.asarray(Image.open(self.folder / "u.png").convert("L")) < 200
            widths.append(numpy.ptp(dark[:, :-170].any(axis=0).nonzero()))
            self.assertGreater(dark[55:85, -160:].sum(), 150)  # the colour bar's title
        self.assertGreater(widths[0], 1.1 * widths[1])

    def test_the_cooled_nozzle_balances_and_has_its_temperature(self):
        results = self.solve(INPUTS / "nozzle.yaml", *settings(
            "Discretization/Degree=2", "Discretization/Element Size=0.015", "Output/VTK File=u",
            "Output/Picture File=u.png"), ranks=2)
        self.assertEqual(results["warnings"], [])
        heat, forces = results["heat"]["boundary_totals"], results["boundary_totals"]
        self.assertGreater(heat["gas"], 1e4)
        self.assertAlmostEqual(heat["water"] / heat["gas"], -1, places=6)
        numpy.testing.assert_allclose(numpy.sum(list(forces.values()), axis=0), 0, atol=1e-2)
        self.assertAlmostEqual(results["probes"][0]["temperature"],
                               results["heat"]["probes"][0]["value"], places=4)

    def test_vtk_has_the_temperature_of_a_heat_problem_and_the_stress_net_of_it(self):
        self.solve(INPUTS / "published/hot_pipe.yaml",
                   *settings("Geometry/Splits=1", "Output/VTK File=u"), ranks=2)
        for mesh in self.read_pieces("u.pvtu"):
            radius, data = numpy.hypot(*mesh.points.T[:2]), mesh.point_data
            exact = 100 - 80 * numpy.log(radius / 0.03) / numpy.log(4 / 3)
            numpy.testing.assert_allclose(data["temperature"], exact, atol=1e-4)
            xx, yy, zz = data["stress"].T[:3]
            numpy.testing.assert_allclose(zz, 0.3 * (xx + yy) - 2e11 * 1.2e-5 * exact, atol=1e3)

    def test_ranks_without_patches_write_empty_pieces(self):
        self.solve(ANNULUS, *settings("Geometry/Patches=1 1", "Output/VTK File=u"), ranks=2)
        piece = next(ElementTree.parse(self.folder / "u_1.vtu").iter("Piece"))
        self.assertEqual(piece.get("NumberOfCells"), "0")

    def picture(self, *pairs, ranks=1):
        self.solve(INPUTS / "warped_cubes.xml",
                   *settings("Output/Picture File=u.png", "Discretization/Subdivisions=2",
                             "Problem/Source=0", "Problem/Boundary Conditions/b/Sides=all",
                             "Problem/Boundary Conditions/b/Value=y", *pairs), ranks=ranks)
        return numpy.asarray(Image.open(self.folder / "u.png").convert("L"), dtype=float)

    def test_picture_shows_the_solution_upright_on_any_number_of_ranks(self):
        flat = self.picture("Geometry/Patches=2 2", "Geometry/Warp=0")
        lightness = flat[80:780:100, 200]
        self.assertTrue((numpy.diff(lightness) < -10).all(), lightness)  # y falls downwards
        self.assertLess(flat[200, 405:415].min(), flat[200, 400] - 50)  # an outline
        self.assertGreater(flat[120, 840] - flat[700, 840], 150)  # the colour bar
        self.assertLess(numpy.abs(self.picture(ranks=3) - self.picture()).mean(), 0.05)

    def test_geometry_picture_has_side_labels(self):
        for path in (ANNULUS, INPUTS / "warped_cubes.xml"):
            self.driver("ieti-geometry", path, "--picture", "g.png")
            pixels = numpy.asarray(Image.open(self.folder / "g.png"), dtype=int)
            self.assertGreater((pixels[..., 0] - pixels[..., 1] > 120).sum(), 300)

    def test_geometry_picture_shows_supports_and_loads_where_they_are(self):
        def rows_and_columns_of(colour):
            pixels = numpy.asarray(Image.open(self.folder / "g.png").convert("RGB"), dtype=int)
            above_the_legend = pixels[:-100]
            return (abs(above_the_legend - colour).max(axis=2) < 12).nonzero()

        green, orange = (0, 128, 64), (230, 115, 0)
        disk = INPUTS / "published/disk.yaml", "--picture", "g.png"
        self.driver("ieti-geometry", *disk, ranks=2)
        rows, columns = rows_and_columns_of(green)  # the rollers, on the left and below
        self.assertTrue(((columns < 100) | (rows > 990)).all())
        self.assertGreater(min(numpy.ptp(rows), numpy.ptp(columns)), 800)
        rows, columns = rows_and_columns_of(orange)  # the force, at the top left
        self.assertLess(max(rows.max(), columns.max()), 100)

        done = self.driver("ieti-geometry", *disk,
                           *settings("Problem/Boundary Conditions/press/Points=0 2"))
        self.assertRegex(done.stderr, "lacks conditions.*nearest point is \\(0, 1\\)")
        self.assertEqual(len(rows_and_columns_of(green)[0]), 0)

    def test_failed_runs_leave_earlier_output_intact(self):
        names = ["u.json", "u.png", "u.pvtu", "u.vtu"]
        for name in names:
            self.write(name, "earlier")
        outputs = settings("Output/Picture File=u.png", "Output/VTK File=u")
        # The last fault appears only while the VTK file is sampled, close to the boundary.
        for fault in ("Problem/Source=log(x)", "Output/Picture File=missing/u.png",
                      "Output/Picture File=u.json", "Problem/Diffusion=x^2+y^2 < 3.9999"):
            self.driver("ieti-solve", ANNULUS, "--results", "u.json", *outputs, "--set", fault,
                        status=2)
        self.driver("ieti-solve", ANNULUS, *outputs, "--set", "Solver/Belos/Maximum Iterations=1",
                    status=3)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), names)
        for name in names:
            self.assertEqual((self.folder / name).read_text(), "earlier")

    def test_bad_paths_are_reported_before_the_solve(self):
        self.write("in.xml", ANNULUS.read_text())
        for path, cause in (("missing/r.json", "cannot write"), (".", "directory"),
                            ("./in.xml", "is an input")):
            done = self.driver("ieti-solve", "in.xml", "--results", path, status=2)
            self.assertIn(cause, done.stderr)
            self.assertEqual(done.stdout, "")


if __name__ == "__main__":
    unittest.main()
