"""What was written against a release, or stored by it, still works and gives the same answers."""

import csv
import hashlib
import json
import re
import shutil
import unittest

from support import BUILD, SOURCE, DriverTest, launcher

RELEASES = sorted((SOURCE / "unit_tests/releases").iterdir())
# How an answer was reached, as opposed to the answer: these keep only their type.
EFFORT = {"iterations", "condition_estimate", "residual_history", "seconds", "peak_memory_mb",
          "factorization_flops", "threads", "Results File", "error_estimate"}
OF_THE_METHOD = {"method", "dofs", "factorization_flops", "parameters"}
# These defaults always gave way where another choice was better, and now say so.
NOW_AUTO = {"`Solver/Method`": "`Auto`", "`Solver/Scaling`": "`Auto`"}


def words_of(text):
    """A program's output without its iteration counts and residuals."""
    return re.sub(r"\d+ iterations|residual \S+", "", text).split()


def parameters_of(table):
    """By name: the type, the default and the choices."""
    rows = [[cell.strip() for cell in line.split("|")[1:]] for line in table.splitlines()[2:]]
    return {row[0]: (row[1], row[2], set(re.findall("`(.+?)`", row[3].partition("One of")[2])))
            for row in rows}


class Releases(DriverTest):
    def frozen(self, pattern):
        paths = [path for release in RELEASES for path in sorted(release.glob(pattern))]
        self.assertTrue(paths, pattern)
        return [(path.parents[1], path) for path in paths]

    def assert_same_word(self, now, then):
        if re.fullmatch(r"\d+\.\d+", then):
            self.assertAlmostEqual(float(now) / float(then), 1, delta=1e-5)
        else:
            self.assertEqual(now, then)

    def assert_holds(self, now, then, path, exact=True, size=0.0):
        self.assertIs(type(now), type(then), path)
        if isinstance(then, dict):
            for key, value in then.items():
                self.assertIn(key, now, path)
                self.assert_holds(now[key], value, f"{path}/{key}", exact and key not in EFFORT)
        elif exact and isinstance(then, list):
            self.assertEqual(len(now), len(then), path)
            size = max([abs(entry) for entry in then if isinstance(entry, float)], default=0.0)
            for pair in zip(now, then):
                self.assert_holds(*pair, path, size=size)
        elif exact and isinstance(then, float):
            slack = 1e-3 if "/errors/" in path else 1e-7  # an error is a small difference
            if "/boundary_totals/" in path:  # which may be zero but for round-off
                size = max(size, 1.0)
            self.assertAlmostEqual(now, then, delta=slack * max(size, abs(then)), msg=path)
        elif exact:
            self.assertEqual(now, then, path)

    def solve_without_warnings_of_jumps(self, *arguments):
        """The frozen releases did not look for materials that jump inside a patch."""
        results = self.solve(*arguments)
        results["warnings"] = [each for each in results["warnings"] if ": jumps from" not in each]
        return results

    def test_frozen_files_are_unedited(self):
        for release in RELEASES:
            lines = (release / "SHA256SUMS").read_text().splitlines()
            self.assertEqual({str(path.relative_to(release)):
                              hashlib.sha256(path.read_bytes()).hexdigest()
                              for path in release.glob("*/*")},
                             {name: digest for digest, name in map(str.split, lines)})

    def test_programs_print_the_same(self):
        for release, source in self.frozen("examples/*.cpp"):
            then = words_of((release / "answers" / f"{source.stem}.txt").read_text())
            program = BUILD / "bin" / f"release-{release.name}-{source.stem}"
            has_stratimikos = (BUILD / "bin/example-elasticity").exists()
            if "Stratimikos" in source.read_text() and not has_stratimikos:
                continue  # this Trilinos lacks it, or MueLu
            arguments = list(release.glob(f"inputs/{source.stem}_solver.xml"))
            for ranks in (1, 2) if "ScopeGuard" in source.read_text() else (1,):
                now = words_of(self.execute(*launcher(ranks), program, *arguments).stdout)
                self.assertEqual(len(now), len(then), now)
                for pair in zip(now, then):
                    self.assert_same_word(*pair)

    def test_inputs_give_the_same_results(self):
        for release, answer in self.frozen("answers/*.json"):
            shutil.copytree(release / "inputs", self.folder / "inputs", dirs_exist_ok=True)
            given = next((release / "inputs").glob(answer.stem + ".*ml"))
            path, then = given.relative_to(release), json.loads(answer.read_text())
            now = self.solve_without_warnings_of_jumps(path)
            if now["method"] == "Inexact BDDC" and then["method"] != now["method"]:
                # Auto has found a faster method. The answer stays, and so does the earlier method.
                self.assertLessEqual(then.keys(), now.keys())
                self.assert_holds(now, {key: then[key] for key in then.keys() - OF_THE_METHOD},
                                  answer.name)
                now = self.solve_without_warnings_of_jumps(
                    path, "--set", f"Solver/Method={then['method']}")
            self.assert_holds(now, then, answer.name)

    def test_studies_give_the_same_table(self):
        for release, answer in self.frozen("answers/*.csv"):
            self.driver("ieti-study", release / "inputs" / f"{answer.stem}.yaml")
            now, then = (sum(csv.reader(path.read_text().splitlines()), [])
                         for path in (self.folder / answer.name, answer))
            self.assertEqual(len(now), len(then))
            for pair in zip(now, then):
                self.assert_same_word(*pair)

    def test_parameters_keep_their_types_defaults_and_choices(self):
        now = parameters_of(self.driver("ieti-solve", "--describe-parameters").stdout)
        for _, table in self.frozen("answers/parameters.md"):
            for name, (kind, default, choices) in parameters_of(table.read_text()).items():
                self.assertEqual(now[name][:2], (kind, NOW_AUTO.get(name, default)), name)
                self.assertLessEqual(choices, now[name][2], name)

    def test_options_remain(self):
        for _, options in self.frozen("answers/options.txt"):
            for program, option in map(str.split, options.read_text().splitlines()):
                self.assertRegex(self.driver(program, "--help").stdout, option + r"\s")


if __name__ == "__main__":
    unittest.main()
