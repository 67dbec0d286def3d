
#include "Ieti_AssembledSolver.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_SparseSolver.hpp"

namespace Ieti::Details {
namespace {

class GatheredSolver final : public AssembledSolver {
 public:
  GatheredSolver(CommPtr comm, LocalIds ids, std::string type, std::string name)
      : comm_(std::move(comm)),
        type_(std::move(type)),
        name_(std::move(name)),
        rows_(std::move(ids)) {
    numberRows();
    transfer_ = std::make_unique<Transfer>(contiguousMap(comm_, size_), rows_);
  }

  const Transfer& transfer() const override { return *transfer_; }

  void factor(const std::vector<const LocalMatrix*>& matrices) override {
    std::map<int, Message> outgoing;
    collectively(*comm_, [&] {
      for (size_t s = 0; s < matrices.size(); ++s) pack(*matrices[s], rows_[s], outgoing[0]);
    });
    Message incoming = deliver(comm_, std::move(outgoing));
    collectively(*comm_, [&] {
      if (size_ == 0) return;
      const CrsMatrix matrix = unpack(std::move(incoming));
      if (!solver_)
        solver_ = makeSparseSolver(type_, matrix, std::vector<Role>(size_, Role::Interior));
      Array<double> workspace;
      try {
        solver_->factor(matrix, workspace);
      } catch (const Error& error) {
        throw SingularError(name_ + ": " + error.what());
      }
    });
  }

  void solveAssembled(double* x, int columns) const override {
    if (solver_) solver_->solve(x, columns);
  }

 private:
  // Rank 0 numbers the distinct ids and returns each rank's, which turns rows_ from ids into rows.
  void numberRows() {
    std::map<int, Message> outgoing;
    for (const auto& ids : rows_)
      for (long long id : ids) outgoing[0].put(comm_->getRank(), id);
    Message in = deliver(comm_, std::exchange(outgoing, {}));
    std::vector<long long> distinct;
    while (!in.atEnd()) {
      in.get();
      if (const long long id = in.get(); id >= 0) distinct.push_back(id);
    }
    sortUnique(distinct);
    size_ = count(distinct);
    for (in.seek(0); !in.atEnd();) {
      Message& answer = outgoing[in.getInt()];
      const long long id = in.get();
      answer.put(id < 0 ? -1 : countBelow(distinct, id));
    }
    in = deliver(comm_, std::move(outgoing));
    for (auto& rows : rows_)
      for (long long& row : rows) row = in.get();
  }

  static void pack(const LocalMatrix& matrix, const std::vector<long long>& rows,
                   Message& message) {
    RowReader reader(matrix);
    for (int i = 0; i < matrix.size(); ++i) {
      if (rows[i] < 0) continue;
      message.put(rows[i]);
      reader.entries(i, [&](int j, double value) {
        if (rows[j] < 0) return;
        message.put(rows[j]);
        message.putReals(&value, 1);
      });
      message.put(-1);
    }
  }

  CrsMatrix unpack(Message message) const {
    std::vector<std::vector<size_t>> starts(size_);
    while (!message.atEnd()) {
      auto& ofRow = starts[message.get()];
      ofRow.push_back(message.position());
      while (message.get() >= 0) message.get();
    }
    CrsMatrix matrix;
    for (const auto& ofRow : starts) {
      for (size_t start : ofRow) {
        message.seek(start);
        for (int column = message.getInt(); column >= 0; column = message.getInt()) {
          double value = 0;
          message.getReals(&value, 1);
          matrix.add(column, value);
        }
      }
      matrix.closeRow();
    }
    return matrix;
  }

  CommPtr comm_;
  std::string type_, name_;
  LocalIds rows_;
  int size_ = 0;
  std::unique_ptr<Transfer> transfer_;
  std::unique_ptr<SparseSolver> solver_;
};

}  // namespace

std::unique_ptr<AssembledSolver> makeGatheredSolver(const CommPtr& comm, LocalIds ids,
                                                    const std::string& type,
                                                    const std::string& name) {
  return std::make_unique<GatheredSolver>(comm, std::move(ids), type, name);
}

}  // namespace Ieti::Details
