// Google Benchmark: the search's kernel on each SIMD target, and the main stages of a computation.
// Each is named table/row/column, for its place in the study.
#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "congestion/estimator/estimator.h"
#include "congestion/search/index/index.h"
#include "congestion/search/kernel/kernel.h"
#include "congestion/search/search.h"
#include "geometry/import.h"
#include "shapes.h"
#include "support/simd_targets.h"

namespace congestion::bench {
namespace {

template <class F>
void repeat(benchmark::State& state, std::size_t items, F body) {
  while (state.KeepRunning()) body();
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * items));
}

// Bounds the sixteen parts of a box against segments scattered over its regions.
template <class S>
void split(benchmark::State& state, std::int64_t target) {
  constexpr std::size_t D = S::dims;
  constexpr std::size_t kItems = 256;
  std::mt19937 engine;
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto random_point = [&] { return make_point<D>([&](auto) { return uniform(engine); }); };
  std::vector<Item<float, D>> items(kItems);
  for (Item<float, D>& item : items) {
    const Point<D> start = random_point();
    const Point<D> direction = unit(random_point());
    for (std::size_t k = 0; k < D; ++k) {
      item.start[k] = start[k];
      item.direction[k] = S::round ? direction[k] : 1 / direction[k];
    }
    if (S::round) item.extent = 1;
    item.density = 1;
  }
  std::vector<std::uint32_t> ids(kItems);
  std::iota(ids.begin(), ids.end(), 0);
  std::vector<std::uint32_t> marks(kItems + kLanes);
  ConflictList<float, D> list{};
  list.items = items.data();
  list.ids = ids;
  list.marks = marks.data();
  RegionBox<D> box{};
  box.middle[D] = 0.75;
  box.half.fill(1.0 / 16);

  hwy::SetSupportedTargetsForTest(target);
  const auto splitter = std::get<Splitter<S, float>>(kernels().splitters);
  hwy::SetSupportedTargetsForTest(0);
  Tracker tracker;
  Children<D> children;
  repeat(state, kItems, [&] { splitter.split({{}, 1, 0}, box, list, children, tracker); });
}

void stage(benchmark::State& state, const std::string& name, const char* shape) {
  std::vector<std::vector<double>> coordinates;
  std::vector<Line> views;
  draw(shape, 100'000, [&](const Track& track) {
    std::vector<double>& line = coordinates.emplace_back();
    for (const Point<3>& vertex : track) line.insert(line.end(), {vertex[0], vertex[1]});
    views.push_back({line.data(), track.size()});
  });
  const Lines lines{views};
  Tracker tracker;
  const auto import = [&] { return import_lines<Squares>(lines, {lines, 0, tracker}, tracker); };
  const Imported<2> input = import();
  const Index<Squares> index(input.chains, tracker);
  repeat(state, input.segments, [&] {
    if (name == "import") import();
    if (name == "index") benchmark::DoNotOptimize(Index<Squares>(input.chains, tracker));
    if (name == "search") search(index, {}, tracker);
    if (name == "estimator") estimate<Squares>(input.chains, {}, tracker);
  });
}

void register_all() {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    const std::string row = std::string("kernel/") + hwy::TargetName(target);
    benchmark::RegisterBenchmark((row + "/squares").c_str(), split<Squares>, target);
    benchmark::RegisterBenchmark((row + "/disks").c_str(), split<Disks>, target);
    benchmark::RegisterBenchmark((row + "/cubes").c_str(), split<Cubes>, target);
    benchmark::RegisterBenchmark((row + "/balls").c_str(), split<Balls>, target);
  }
  for (const std::string name : {"import", "index", "search", "estimator"}) {
    for (const char* shape : {"gps", "flights", "pen"}) {
      benchmark::RegisterBenchmark(("stage/" + name + "/" + shape).c_str(), stage, name, shape);
    }
  }
}

}  // namespace
}  // namespace congestion::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  congestion::bench::register_all();
  benchmark::RunSpecifiedBenchmarks();
}
