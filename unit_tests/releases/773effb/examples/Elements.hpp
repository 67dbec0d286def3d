// Element matrices for Poisson's equation and for linear elasticity.
#pragma once

#include "Mesh.hpp"

namespace Example {

struct Material {
  /// 1 for Poisson's equation; for elasticity, the dimension.
  int components = 1;
  /// How much stiffer than the rest a lattice of balls is.
  double contrast = 1;

  double modulusAt(const Vector3& x, int dimension) const {
    constexpr double ballsAcross = 5, radius = 0.3;
    double squares = 0;
    for (int k = 0; k < dimension; ++k)
      squares += std::pow(std::fmod(ballsAcross * x[k], 1.0) - 0.5, 2);
    return squares < radius * radius ? contrast : 1;
  }
};

/// The volume of an element, and the gradients of its barycentric coordinates.
struct Simplex {
  Simplex(const Mesh& mesh, const Mesh::Element& element) {
    std::array<Vector3, 3> edges{{{}, {}, {0, 0, 1}}};
    const Vector3 origin = mesh.position(element.nodes[0]);
    for (int a = 0; a < mesh.dimension; ++a) {
      const Vector3 x = mesh.position(element.nodes[a + 1]);
      edges[a] = {x[0] - origin[0], x[1] - origin[1], x[2] - origin[2]};
    }
    const auto cofactor = [&](int a, int k) {
      const Vector3 &u = edges[(a + 1) % 3], &v = edges[(a + 2) % 3];
      return u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3];
    };
    double determinant = 0;
    for (int k = 0; k < 3; ++k) determinant += edges[0][k] * cofactor(0, k);
    for (int a = 0; a < mesh.dimension; ++a)
      for (int k = 0; k < mesh.dimension; ++k)
        gradients[0][k] -= gradients[a + 1][k] = cofactor(a, k) / determinant;
    volume = std::abs(determinant) / (mesh.dimension == 3 ? 6 : 2);
  }

  /// Of the shape functions, at the point q of the rule with one point near each vertex.
  std::vector<Vector3> shapeGradients(const Mesh& mesh, int q) const {
    if (mesh.degree == 1) return {gradients.begin(), gradients.begin() + mesh.dimension + 1};
    const double far = mesh.dimension == 3 ? (5 - std::sqrt(5.0)) / 20 : 1.0 / 6;
    const auto lambda = [&](int a) { return a == q ? 1 - mesh.dimension * far : far; };
    std::vector<Vector3> result;
    const auto add = [&](double s, int a, double t, int b) {
      Vector3& sum = result.emplace_back();
      for (int k = 0; k < 3; ++k) sum[k] = s * gradients[a][k] + t * gradients[b][k];
    };
    for (int a = 0; a <= mesh.dimension; ++a) add(4 * lambda(a) - 1, a, 0, a);
    for (int b = 1; b <= mesh.dimension; ++b)
      for (int a = 0; a < b; ++a) add(4 * lambda(b), a, 4 * lambda(a), b);
    return result;
  }

  double volume;
  std::array<Vector3, 4> gradients{};
};

/// Row by row, with the components of a node together. In elasticity the Poisson ratio is 0.3.
inline std::vector<double> elementMatrix(const Mesh& mesh, const Material& material,
                                         const Mesh::Element& element) {
  constexpr double lambdaOverMu = 1.5;
  const Simplex simplex(mesh, element);
  const size_t m = material.components, size = element.nodes.size() * m;
  const int points = mesh.degree == 1 ? 1 : mesh.dimension + 1;
  const double weight =
      material.modulusAt(mesh.centroid(element), mesh.dimension) * simplex.volume / points;
  std::vector<double> matrix(size * size, 0.0);
  for (int q = 0; q < points; ++q) {
    const std::vector<Vector3> gradients = simplex.shapeGradients(mesh, q);
    for (size_t i = 0; i < size; ++i)
      for (size_t j = 0; j < size; ++j) {
        const Vector3 &u = gradients[i / m], &v = gradients[j / m];
        const size_t c = i % m, d = j % m;
        double entry = c == d ? u[0] * v[0] + u[1] * v[1] + u[2] * v[2] : 0;
        if (m > 1) entry += u[d] * v[c] + lambdaOverMu * u[c] * v[d];
        matrix[i * size + j] += weight * entry;
      }
  }
  return matrix;
}

}  // namespace Example
