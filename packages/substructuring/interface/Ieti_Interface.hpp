#pragma once

#include <functional>

#include "Ieti_LocalSolver.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

struct Sharer {
  int rank = 0, subdomain = 0;
  bool operator<(const Sharer& other) const {
    return std::pair(rank, subdomain) < std::pair(other.rank, other.subdomain);
  }
  bool operator==(const Sharer& other) const {
    return rank == other.rank && subdomain == other.subdomain;
  }
};

/// A glob: the unknowns that one particular set of subdomains shares, such as the inside of an edge
/// or a face.
struct Glob {
  /// They are sorted, and the first owns whatever belongs to the glob.
  std::vector<Sharer> sharers;
  /// This subdomain's place among them.
  int self = 0;
  /// Interface positions by ascending global id, so that all sharers have one order.
  std::vector<int> positions;
  /// The same without the primal vertices: the unknowns that get multipliers.
  std::vector<int> dual;
  /// The smallest global id.
  long long key = 0;

  int multiplicity() const { return count(sharers); }
};

/// The interface Gamma between the subdomains, divided into globs. It is found from the global ids
/// alone.
class Interface {
 public:
  /// received[subdomain][glob][sharer]
  using Shared = std::vector<std::vector<Vectors>>;

  Interface(CommPtr comm, const std::vector<SubdomainData>& subdomains);
  /// Completes the structures and globs; call once.
  void setConstraints(const std::vector<SubdomainData>& subdomains);

  /// Keeps the first `kept` of a subdomain's constraints and adds others; the multipliers stay.
  void replaceConstraints(int s, int kept, const std::vector<Functional>& added);

  const CommPtr& comm() const { return comm_; }
  int subdomainCount() const { return count(globs_); }
  const std::vector<Glob>& globs(int s) const { return globs_[s]; }
  const LocalStructure& structure(int s) const { return structures_[s]; }
  /// Between the assembled interface and the subdomains' interface vectors.
  const Transfer& transfer() const { return *transfer_; }

  /// Sends each subdomain's `payload(s, glob)` to the sharers of the glob, itself included.
  enum class To { AllSharers, Owner };
  Shared exchange(const std::function<std::vector<double>(int, const Glob&)>& payload,
                  To receivers = To::AllSharers) const;
  /// Where one of globs(s) stands among them.
  int placeOf(int s, const Glob& glob) const { return static_cast<int>(&glob - globs_[s].data()); }

  /// Numbers `size(glob)` things per glob consecutively, rank by rank.
  struct GlobNumbers {
    MapPtr map;
    std::vector<std::vector<long long>> first;
  };
  GlobNumbers number(const std::function<long long(const Glob&)>& size) const;

  /// These take any number of columns.
  LocalVectors interfaceParts(const LocalVectors& vectors) const;
  void setInterfaceParts(const LocalVectors& values, LocalVectors& vectors) const;

 private:
  int columnsOf(int s, const LocalVectors& vectors) const {
    return count(vectors[s]) / std::max(1, count(structures_[s].roles));
  }
  Message findSharers(const std::vector<SubdomainData>& subdomains) const;
  void buildGlobs(Message sharing, const std::vector<SubdomainData>& subdomains);

  CommPtr comm_;
  std::vector<std::vector<Glob>> globs_;
  std::vector<LocalStructure> structures_;
  std::unique_ptr<Transfer> transfer_;
};

}  // namespace Ieti::Details
