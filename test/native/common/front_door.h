// Calls to congestion/congestion.h, and the checks that every answer must pass.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "common/drawing.h"
#include "common/generators.h"
#include "common/input_support.h"
#include "common/oracles.h"
#include "common/reference.h"
#include "congestion/congestion.h"
#include "congestion/hotspots/hotspots.h"

namespace congestion::test {

// A test that runs in each of the five modes.
class InEachMode : public testing::TestWithParam<Mode> {};

#define INSTANTIATE_IN_EACH_MODE(Suite) \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(kModes), testing::PrintToStringParamName())

#define INSTANTIATE_IN_SIFTED_MODES(Suite)                                 \
  INSTANTIATE_TEST_SUITE_P(Sifted, Suite, testing::ValuesIn(kSiftedModes), \
                           testing::PrintToStringParamName())

// A drawing as the front door takes it. With M, each vertex has its number in the whole drawing.
class Request {
 public:
  Request(const Drawing& drawing, const Mode& mode, const std::string& text = "",
          bool with_m = false);
  Request(const Request&) = delete;
  Request& operator=(const Request&) = delete;

  // One count for each line. The scene stays as it is.
  void set_passes(const std::vector<std::uint32_t>& passes);

  [[nodiscard]] Detail measure() const;
  [[nodiscard]] input_support::Ewkb row_of(const Line& line) const;
  // As the state of an aggregate, with a row for each line.
  const Group* collect(Arena& arena, Tracker& tracker) const;
  // Through a sieve whose parts are so small that the drawing fills many batches.
  [[nodiscard]] Detail sift(Disk* disk) const;
  [[nodiscard]] Verdict is_packed(double limit) const;
  [[nodiscard]] std::vector<Hotspot> hotspots(std::size_t max_count, double min_congestion) const;

  [[nodiscard]] Rules rules() const;
  // The place's length is what the reference measures, and its radius is within the limits.
  void expect_real(const Place& place) const;
  // The place is real, the fields agree, and no climb from `starts` places beats the upper bound.
  void expect_sound(const Detail& detail, int starts = 4) const;
  // It is also converged.
  void expect_proved(const Detail& detail, int starts = 4) const;

  // Each place is real, clear of the earlier ones, and not beaten by rival() by more than the
  // tolerance, or than the bound of an open rank. If the list is not full, none is left that
  // belongs.
  void expect_ranked(const Hotspots& found, std::size_t max_count, double min_congestion,
                     const std::function<Found(const Scene&, const Rules&)>& rival) const;

  Scene scene;
  Options options;
  Lines lines;

 private:
  std::vector<std::vector<double>> coordinates_;
  std::vector<Line> views_;
};

// A least radius, a greatest, both, or one fixed size, near the size of some segment.
std::pair<double, double> random_radius_limits(const Scene& scene, Dice& dice);

inline auto fields_of(const Detail& detail) {
  const Place place = detail.place.value_or(Place{});
  return std::tuple(place.center, place.radius, place.length, place.congestion, detail.upper_bound,
                    detail.converged, detail.segments);
}

// The bracket holds `exact`, which is right to `error` of itself.
void expect_holds(const Detail& detail, double exact, double error = 1e-11);
// The first bracket allows a value of at most `factor` times one that the second allows.
void expect_at_most(const Detail& smaller, double factor, const Detail& larger,
                    double error = 1e-9);
void expect_agree(const Detail& a, const Detail& b, double error = 1e-9);

}  // namespace congestion::test
