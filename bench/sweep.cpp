// sweep COUNT SEGMENTS prints random traffic on shared roads, half of it with limits on the radius.
// A row is a pass: case, description, step, whether it is geography, options, and hex EWKB.
#include <array>
#include <cmath>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>

#include "common/roads.h"
#include "hex.h"

namespace congestion::bench {
namespace {

std::string random_limits(test::Dice& dice) {
  const auto radius = [&] { return std::to_string(std::lround(dice.magnitude(10, 1000))); };
  if (dice.one_in(4)) return "min_radius=" + radius();
  return (dice.one_in(4) ? "min_radius=10 max_radius=" : "max_radius=") + radius();
}

void print_case(int id, int segments) {
  test::Dice dice(id);
  const test::Mode mode = dice.pick(std::array{test::kSquares, test::kDisks, test::kCaps});
  const test::Traffic traffic = test::random_traffic(segments, dice);
  std::string options = id % 2 == 0 ? random_limits(dice) : "";
  if (mode.round && !mode.geography) options += options.empty() ? "shape=disk" : " shape=disk";
  for (const auto& pass : test::drive(traffic, mode, dice)) {
    std::cout << id << '\t' << to_text(traffic) << '\t' << traffic.step << '\t' << mode.geography
              << '\t' << options << '\t' << hex_ewkb({&pass, 1}, 0) << '\n';
  }
}

}  // namespace
}  // namespace congestion::bench

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: sweep COUNT SEGMENTS");
  for (int id = 1; id <= std::stoi(argv[1]); ++id)
    congestion::bench::print_case(id, std::stoi(argv[2]));
} catch (const std::exception& error) {
  std::cerr << "sweep: " << error.what() << '\n';
  return 1;
}
