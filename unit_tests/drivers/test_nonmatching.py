"""Patches that do not match, as the programs show them."""

import unittest

from PIL import Image

from support import INPUTS, DriverTest


def squares(*corners):
    return "".join(f"200 1 0 0\n2 0\n2 2 0 0 1 1\n2 2 0 0 1 1\n"
                   f"{x} {y} {x + 1} {y} {x} {y + 1} {x + 1} {y + 1}\n" for x, y in corners)


class NonMatching(DriverTest):
    def blue_pixels(self, name):
        with Image.open(self.folder / name) as picture:
            return sum(b > 200 and r < 40 for r, _, b in picture.convert("RGB").getdata())

    def test_graded_patches_save_unknowns_at_a_corner(self):
        graded = self.solve(INPUTS / "corner.xml")
        self.write("plain.g2", squares((0, 0), (-1, 0), (0, -1)))
        plain = self.solve(INPUTS / "corner.xml", "--set", "Geometry/File=plain.g2",
                           "--set", "Discretization/Patch Degrees={3, 3, 3}",
                           "--set", "Discretization/Patch Subdivisions={128, 128, 128}")
        self.assertLess(graded["errors"]["h1_seminorm"], plain["errors"]["h1_seminorm"])
        self.assertLess(40 * graded["dofs"]["free"], plain["dofs"]["free"])
        self.assertEqual(plain["parameters"]["Discretization"]["Patch Degrees"], [3, 3, 3])

    def test_report_and_picture_show_the_coupling(self):
        self.write("wall.g2", squares((0, 0), (1, 0), (2, 0), (0.5, 1)))
        report = self.driver("ieti-geometry", "wall.g2", "--picture", "wall.png", "--convert",
                             "wall.xml", "--set",
                             "Discretization/Patch Degrees={2, 2, 3, 2}").stdout
        for line in ("Interfaces 0:2=1:1\n", "whole sides: 1:2~2:1\n", "boundary: 0:4 1:4\n"):
            self.assertIn(line, report)
        self.assertRegex(report, r"do not match: (0:4~3:3|3:3~0:4) (1:4~3:3|3:3~1:4)\n")
        self.assertGreater(self.blue_pixels("wall.png"), 1000)
        self.write("row.g2", squares((0, 0), (1, 0)))
        self.driver("ieti-geometry", "row.g2", "--picture", "row.png")
        self.assertEqual(self.blue_pixels("row.png"), 0)
        converted = self.solve("wall.xml")
        self.assertEqual(converted["warnings"], [])
        self.assertAlmostEqual(converted["energy"], self.solve("wall.g2")["energy"], 10)


if __name__ == "__main__":
    unittest.main()
