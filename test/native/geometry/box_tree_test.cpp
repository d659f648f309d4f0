#include "geometry/box_tree.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <vector>

#include "common/generators.h"

namespace congestion::test {
namespace {

TEST(BoxTree, FindsWhatAScanFindsAfterEachAddition) {
  Dice dice(1);
  const auto random_box = [&] {
    const Point<3> center = dice.one_in(10) ? Point<3>{} : dice.point(3, 10);
    return Box<3>{center, center}.grown(dice.magnitude(0.01, 5));
  };
  Tracker tracker;
  BoxTree<3> tree(tracker);
  std::vector<Box<3>> boxes;
  for (std::uint32_t id = 0; id < 600; ++id) {
    tree.add(boxes.emplace_back(random_box()), id);
    const Box<3> query = random_box();
    std::vector<std::uint32_t> expected;
    for (std::uint32_t i = 0; i <= id; ++i) {
      if (!boxes[i].intersection(query).empty()) expected.push_back(i);
    }
    const auto found = tree.meeting(query);
    ASSERT_EQ(std::vector(found.begin(), found.end()), expected);
  }
}

}  // namespace
}  // namespace congestion::test
