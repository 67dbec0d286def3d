#include "Ieti_CallableFields.hpp"

#include <atomic>
#include <limits>

namespace Ieti::Details {
namespace {

struct Function {
  Simulation::BlockFunction call;
  int entries;
  /// Unlike its address, no later one has the same.
  long long number;
};

/// The fields of a vector are mostly evaluated in their order and at the same points. So each
/// thread keeps the result of its latest call, and an entry that comes next in line takes it from
/// there.
class LatestCall {
 public:
  const double* entry(const Function& function, int k, const PointBlock& block, double time) {
    std::vector<double> arguments = argumentsOf(block);
    const bool isNext = function_ == function.number && k == entry_ + 1 && block.patch == patch_ &&
                        time == time_ && arguments == arguments_;
    if (!isNext) {
      function_ = -1;
      values_ = call(function, block, arguments, time);
      arguments_ = std::move(arguments);
    }
    function_ = function.number;
    entry_ = k;
    patch_ = block.patch;
    time_ = time;
    return &values_[static_cast<size_t>(k) * block.size];
  }

 private:
  // The coordinates, and then the normals.
  static std::vector<double> argumentsOf(const PointBlock& block) {
    const size_t size = block.size;
    std::vector<double> arguments(6 * size, 0.0);
    for (size_t a = 0; a < 6; ++a)
      if (const double* array = a < 3 ? block.x[a] : block.normal[a - 3])
        std::copy_n(array, size, &arguments[a * size]);
    return arguments;
  }

  static std::vector<double> call(const Function& function, const PointBlock& block,
                                  const std::vector<double>& arguments, double time) {
    const size_t size = block.size;
    const double* a = arguments.data();
    std::vector<double> values(size * function.entries, std::numeric_limits<double>::quiet_NaN());
    function.call({block.size,
                   block.patch,
                   {a, a + size, a + 2 * size},
                   {a + 3 * size, a + 4 * size, a + 5 * size},
                   time},
                  values.data());
    return values;
  }

  long long function_ = -1;
  int entry_ = 0, patch_ = 0;
  double time_ = 0;
  std::vector<double> arguments_, values_;
};

}  // namespace

Fields fieldsOf(const std::string& name, const Simulation::BlockFunction& function, int entries,
                const std::shared_ptr<const FormulaEnvironment>& environment) {
  if (!function) refuse(name, " is an empty function");
  if (entries < 1 || entries > 6) refuse(name, " must have from 1 to 6 entries, not ", entries);
  static std::atomic<long long> functions = 0;
  const auto shared = std::make_shared<const Function>(Function{function, entries, functions++});
  return tabulated(entries, [&](int k) {
    const auto compute = [=](const PointBlock& block, double* values) {
      thread_local LatestCall latest;
      if (block.size > 0)
        std::copy_n(latest.entry(*shared, k, block, environment ? environment->time : 0),
                    block.size, values);
    };
    return makeBlockField(name, compute, environment ? OnTime : 0);
  });
}

}  // namespace Ieti::Details
