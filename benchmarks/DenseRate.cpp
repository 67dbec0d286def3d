// Prints the flops per second of LAPACK's dpotrf on a large matrix: the best of three.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <vector>

extern "C" void dpotrf_(const char*, const int*, double*, const int*, int*, size_t);

int main() {
  constexpr int size = 4040;
  std::vector<double> matrix(static_cast<size_t>(size) * size);
  double best = 0;
  for (int round = 0; round < 3; ++round) {
    for (int j = 0; j < size; ++j)
      for (int i = j; i < size; ++i) matrix[i + j * size] = i == j ? size : 1.0 / (1 + i - j);
    int info = 0;
    const auto start = std::chrono::steady_clock::now();
    dpotrf_("L", &size, matrix.data(), &size, &info, 1);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    if (info != 0) return 1;
    best = std::max(best, 1.0 * size * size * size / 3 / seconds.count());
  }
  std::cout << best << "\n";
}
