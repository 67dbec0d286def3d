// Assembles with Tpetra's classes for finite elements. The body is held at x = 0.
#pragma once

#include <Tpetra_FECrsGraph.hpp>
#include <Tpetra_FECrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <functional>
#include <set>

#include "Elements.hpp"

namespace Example {

using Teuchos::RCP;
using Id = Tpetra::Map<>::global_ordinal_type;

struct Assembly {
  Assembly(const RCP<const Teuchos::Comm<int>>& comm, const Mesh& given, const Material& body)
      : mesh(given), material(body), elements(mesh.elementsOf(comm->getRank(), comm->getSize())) {
    std::set<int> touched;
    for (const Mesh::Element& element : elements)
      touched.insert(element.nodes.begin(), element.nodes.end());
    std::vector<int> nodes(touched.begin(), touched.end());
    const auto shared = std::stable_partition(nodes.begin(), nodes.end(), [&](int node) {
      return mesh.ownerOf(node, comm->getSize()) == comm->getRank();
    });
    ownedNodes.assign(nodes.begin(), shared);
    const auto mapOf = [&](const std::vector<Id>& ids) {
      return Teuchos::rcp(new Tpetra::Map<>(
          Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), ids, 0, comm));
    };
    map = mapOf(idsOf(ownedNodes));
    ownedAndShared = mapOf(idsOf(nodes));
    coordinates = Teuchos::rcp(
        new Tpetra::MultiVector<>(mapOf({ownedNodes.begin(), ownedNodes.end()}), mesh.dimension));
    for (int k = 0; k < mesh.dimension; ++k) {
      const auto column = coordinates->getDataNonConst(k);
      for (size_t n = 0; n < ownedNodes.size(); ++n)
        column.get()[n] = mesh.position(ownedNodes[n])[k];
    }
    const int mostNeighbours = mesh.degree == 1 ? 15 : 65;
    const auto graph = Teuchos::rcp(
        new Tpetra::FECrsGraph<>(map, ownedAndShared, mostNeighbours * material.components));
    graph->beginAssembly();
    for (const Mesh::Element& element : elements) {
      const std::vector<Id> ids = idsOf(element.nodes);
      for (Id id : ids) graph->insertGlobalIndices(id, ids);
    }
    graph->endAssembly();
    matrix = Teuchos::rcp(new Tpetra::FECrsMatrix<>(graph));
  }

  std::vector<Id> idsOf(const std::vector<int>& nodes) const {
    std::vector<Id> ids;
    for (int node : nodes)
      for (int c = 0; c < material.components; ++c)
        ids.push_back(static_cast<Id>(node) * material.components + c);
    return ids;
  }
  bool isFixed(Id id) const {
    return mesh.latticeOf(static_cast<int>(id / material.components))[0] == 0;
  }

  /// Sums this rank's elements, and shows each to `see`. The caller ends the matrix's assembly.
  void sumElements(const std::function<void(const std::vector<Id>&, const double*)>& see) const {
    matrix->beginAssembly();
    matrix->setAllToScalar(0);
    for (const Mesh::Element& element : elements) {
      const std::vector<Id> ids = idsOf(element.nodes);
      std::vector<double> values = elementMatrix(mesh, material, element);
      const size_t size = ids.size();
      for (size_t i = 0; i < size; ++i)
        for (size_t j = 0; isFixed(ids[i]) && j < size; ++j)
          if (j != i) values[i * size + j] = values[j * size + i] = 0;
      for (size_t i = 0; i < size; ++i)
        matrix->sumIntoGlobalValues(ids[i], static_cast<int>(size), &values[i * size], ids.data());
      see(ids, values.data());
    }
  }

  /// Vectors with the entries f(column, id, position of its node, component).
  RCP<Tpetra::MultiVector<>> tabulate(
      int columns, const std::function<double(int, Id, const Vector3&, int)>& f) const {
    auto vectors = Teuchos::rcp(new Tpetra::MultiVector<>(map, columns));
    const std::vector<Id> ids = idsOf(ownedNodes);
    for (int j = 0; j < columns; ++j) {
      const auto column = vectors->getDataNonConst(j);
      for (size_t i = 0; i < ids.size(); ++i)
        column.get()[i] = f(j, ids[i], mesh.position(ownedNodes[i / material.components]),
                            static_cast<int>(i % material.components));
    }
    return vectors;
  }
  /// Nodal forces that wave more from column to column.
  RCP<Tpetra::MultiVector<>> loads(int columns) const {
    return tabulate(columns, [&](int j, Id id, const Vector3& x, int c) {
      return isFixed(id) ? 0 : std::cos(j * (x[0] + 2 * x[1] - x[2]) + c) / mesh.nodeCount();
    });
  }
  RCP<Tpetra::MultiVector<>> rigidMotions() const {
    const int m = material.components;
    return tabulate(m * (m + 1) / 2, [m](int j, Id, const Vector3& x, int c) {
      const int a = j - m, b = (a + 1) % m;
      return j < m ? (c == j ? 1.0 : 0.0) : c == a ? x[b] : c == b ? -x[a] : 0;
    });
  }

  Mesh mesh;
  Material material;
  std::vector<Mesh::Element> elements;
  std::vector<int> ownedNodes;
  RCP<const Tpetra::Map<>> map, ownedAndShared;
  RCP<Tpetra::MultiVector<>> coordinates;
  RCP<Tpetra::FECrsMatrix<>> matrix;
};

}  // namespace Example
