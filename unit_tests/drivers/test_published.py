"""The table in docs/published.md: its inputs give its results, which agree with its references."""

import decimal
import re
import unittest

from support import INPUTS, SOURCE, DriverTest

PAGE = SOURCE / "docs/published.md"


def rows_by_input():
    """A row without a link belongs to the input above it."""
    inputs = {}
    for line in re.findall(r"^\|.*`.*", PAGE.read_text(encoding="utf-8"), re.MULTILINE):
        problem, _, _, key, *numbers = (cell.strip() for cell in line.strip("|").split("|"))
        if problem:
            rows = inputs[(PAGE.parent / re.search(r"\((.*)\)", problem)[1]).resolve()] = []
        rows.append((key.strip("`"), *numbers))
    return inputs


def value_at(results, key):
    for step in key.split("."):
        results = results[int(step) if step.isdigit() else step]
    return results


class Published(DriverTest):
    def test_the_page_lists_every_input(self):
        self.assertEqual(set(rows_by_input()), set((INPUTS / "published").glob("*.yaml")))

    def test_results_are_those_shown_and_near_their_references(self):
        for path, rows in rows_by_input().items():
            results = self.solve(path, ranks=2)
            self.assertEqual(results["warnings"], [], path.name)
            for key, reference, shown, tolerance in rows:
                with self.subTest(input=path.name, key=key):
                    value = value_at(results, key)
                    last_digit = 10.0 ** decimal.Decimal(shown).as_tuple().exponent
                    self.assertAlmostEqual(value, float(shown), delta=0.7 * last_digit)
                    self.assertAlmostEqual(value / float(reference), 1, delta=float(tolerance))


if __name__ == "__main__":
    unittest.main()
