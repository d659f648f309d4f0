#include "common/property.h"

#include <gtest/gtest-spi.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <vector>

namespace congestion::test {
namespace {

struct Case {
  Drawing drawing;
  Dice dice;  // for the property's own choices
};

void showValue(const Case& shown, std::ostream& out) { out << to_text(shown.drawing); }

bool has_length(const Case& candidate) {
  bool found = false;
  for_each_edge(candidate.drawing, [&](const Vertex&, const Vertex&) { found = true; });
  return found;
}

// The case without one line, or with a line cut short at either end.
rc::Seq<Case> smaller(const Case& failed) {
  std::vector<Case> cases;
  for (std::size_t i = 0; i < failed.drawing.size(); ++i) {
    Drawing& fewer = cases.emplace_back(failed).drawing;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
    const auto& line = failed.drawing[i];
    for (auto cut = std::ssize(line) / 2; cut > 0 && line.size() > 2; cut /= 2) {
      cases.emplace_back(failed).drawing[i].assign(line.begin() + cut, line.end());
      cases.emplace_back(failed).drawing[i].assign(line.begin(), line.end() - cut);
    }
  }
  return rc::seq::filter(rc::seq::fromContainer(std::move(cases)), has_length);
}

}  // namespace

void for_all(int count, Generator generator, const Mode& mode,
             const std::function<void(const Drawing&, Dice&)>& property) {
  const auto seeds = rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
  const auto fresh = rc::gen::map(seeds, [&](std::uint64_t seed) {
    Case next{{}, Dice(seed)};
    while (!has_length(next)) next.drawing = generator(mode, next.dice);
    return next;
  });
  const auto check = [&] {
    Case next = *rc::gen::shrink(fresh, &smaller);
    testing::TestPartResultArray failures;
    {
      const testing::ScopedFakeTestPartResultReporter intercept(&failures);
      property(next.drawing, next.dice);
    }
    if (failures.size() > 0) RC_FAIL(testing::PrintToString(failures.GetTestPartResult(0)));
  };

  setenv("RC_PARAMS", "seed=1", 0);
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = std::max(1, count * params.maxSuccess / 100 / kThinning);
  // Each test gets cases of its own.
  for (const char* c = testing::UnitTest::GetInstance()->current_test_info()->name(); *c; ++c) {
    params.seed = params.seed * 31 + static_cast<unsigned char>(*c);
  }
  const auto result = rc::detail::checkTestable(check, rc::detail::TestMetadata{}, params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << mode << ": " << message.str();
}

}  // namespace congestion::test
