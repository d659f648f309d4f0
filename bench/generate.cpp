// generate SHAPE SEGMENTS [ROW_SEGMENTS] prints `id<TAB>hex EWKB`, a row for each track.
// With ROW_SEGMENTS, long tracks are cut and short ones collected into rows of that size.
#include <algorithm>
#include <cstddef>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "hex.h"
#include "shapes.h"

namespace congestion::bench {
namespace {

// What the third coordinate of a shape is, as a flag of EWKB.
std::uint32_t third_coordinate(const std::string& shape) {
  if (shape == "flights") return ewkb::kHasZ;
  return shape == "shift" || shape == "creep" || shape == "still" ? ewkb::kHasM : 0;
}

void generate(const std::string& shape, std::size_t segments, std::size_t row_segments) {
  std::size_t id = 0;
  std::size_t held = 0;
  std::vector<Track> row;
  const auto flush = [&] {
    if (!row.empty()) std::cout << ++id << '\t' << hex_ewkb(row, third_coordinate(shape)) << '\n';
    row.clear();
    held = 0;
  };
  draw(shape, segments, [&](const Track& track) {
    for (std::size_t first = 0; first + 1 < track.size();) {
      const std::size_t rest = track.size() - 1 - first;
      const std::size_t count = row_segments == 0 ? rest : std::min(rest, row_segments - held);
      row.emplace_back(&track[first], &track[first + count] + 1);
      first += count;
      held += count;
      if (held >= row_segments) flush();
    }
  });
  flush();
}

}  // namespace
}  // namespace congestion::bench

int main(int argc, char** argv) try {
  if (argc < 3) throw std::invalid_argument("usage: generate SHAPE SEGMENTS [ROW_SEGMENTS]");
  congestion::bench::generate(argv[1], std::stoul(argv[2]), argc > 3 ? std::stoul(argv[3]) : 0);
} catch (const std::exception& error) {
  std::cerr << "generate: " << error.what() << '\n';
  return 1;
}
