#include "frechet/frechet.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>

#include "frechet/narrowing.h"
#include "geometry/frame.h"
#include "geometry/import.h"
#include "support/error.h"

namespace congestion {
namespace {

// A decision is exact for a distance that is off by this share of the largest coordinate. Placing
// an interval's end takes under 32 roundings, and each of two trees' 32 levels under 6 more.
constexpr double kRounding = 256 * kEpsilon;

// One argument, looked through but not yet copied.
template <std::size_t D>
class Argument {
 public:
  Argument(const Lines& lines, const char* name, bool skip_nonfinite, Tracker& tracker)
      : lines_(lines) {
    for (const Line& line : lines.lines) {
      tracker.tick();
      if (line.vertex_count == 0) continue;
      if (std::exchange(line_, line).vertex_count > 0) {
        throw Error(ErrorKind::invalid_input,
                    "argument \"" + std::string(name) + "\" has several parts",
                    "Join them with ST_LineMerge or ST_MakeLine, or compare them one by one.");
      }
    }
    for (std::size_t i = 0; i < line_.vertex_count; ++i) {
      tracker.tick();
      if (is_finite(i)) {
        first = first.value_or(i);
        last = i;
        largest = std::max(largest, max_norm(vertex(i)));
      } else if (!skip_nonfinite) {
        throw Error(ErrorKind::invalid_input,
                    "vertex " + std::to_string(i + 1) + " of argument \"" + name +
                        "\" has a NaN or infinite coordinate",
                    "Pass the option nonfinite=skip to join the vertices round it.");
      }
    }
  }

  [[nodiscard]] Point<D> vertex(std::size_t i) const {
    const double* coordinates = line_.coordinates + i * lines_.stride();
    return make_point<D>([&](std::size_t k) { return k < lines_.dims ? coordinates[k] : 0; });
  }

  [[nodiscard]] bool is_finite(std::size_t i) const {
    return std::ranges::all_of(vertex(i), [](double x) { return std::isfinite(x); });
  }

  std::optional<std::size_t> first;  // of the finite vertices
  std::size_t last = 0;
  double largest = 0;

 private:
  const Lines& lines_;
  Line line_{};
};

// Two lines in one space. Lengths that go in and out are in the input's units.
template <class S>
class Pair {
  static constexpr std::size_t D = S::dims;
  using Input = Argument<S::spherical ? 2 : D>;

 public:
  Pair(const Lines& a, const Lines& b, const FrechetOptions& options, Tracker& tracker)
      : inputs_{Input(a, "a", options.skip_nonfinite, tracker),
                Input(b, "b", options.skip_nonfinite, tracker)},
        options_(options),
        tracker_(tracker),
        largest_(S::spherical ? 0 : std::max(inputs_[0].largest, inputs_[1].largest)),
        frame_({.lines = {}, .sphere_radius = a.sphere_radius}, largest_, tracker),
        rounding_(kRounding * (S::spherical ? 1 : frame_.import_length(largest_))) {}

  [[nodiscard]] bool empty() const { return !inputs_[0].first || !inputs_[1].first; }

  FrechetBracket measure() {
    const double tolerance = options_.tolerance;
    FrechetBracket result = narrow([&](Bracket& bracket) {
      // Most lines that are this near are the same line, which one decision shows.
      if (bracket.lower() < rounding_ && bracket.upper() > floor() &&
          !bracket.try_decide(2 * rounding_, rounding_ / 2)) {
        return false;
      }
      while (bracket.upper() > bracket.lower() * (1 + tolerance) &&
             bracket.upper() - bracket.lower() > floor()) {
        const double middle =
            std::max(std::sqrt(bracket.lower()) * std::sqrt(bracket.upper()), bracket.upper() / 8);
        const double inside = std::max(middle, bracket.lower() + floor() / 2);
        const double room = std::min(inside - bracket.lower(), bracket.upper() - inside);
        if (!bracket.try_decide(inside, room / 4)) return false;
      }
      return true;
    });
    if (result.upper_bound <= frame_.export_length(floor())) result = {};
    return result;
  }

  FrechetBracket compare(double limit) {
    if (limit < 0) return {0, kInfinity};
    const double least = frame_.import_length(limit);
    const double ends = std::max(
        distance<S>(point(0, inputs_[0].first.value_or(0)), point(1, inputs_[1].first.value_or(0))),
        distance<S>(point(0, inputs_[0].last), point(1, inputs_[1].last)));
    if (ends > least + rounding_) return {frame_.export_length(ends), kInfinity};

    const double half = least * options_.tolerance / 2;
    const double middle = least + half + 2 * rounding_;
    bool is_within = false;
    FrechetBracket result = narrow([&](Bracket& bracket) {
      if (bracket.upper() > middle && !bracket.try_decide(middle, half + rounding_ / 2)) {
        return false;
      }
      is_within = !(bracket.lower() > least + rounding_ / 4) || bracket.upper() <= middle;
      return true;
    });
    if (is_within) result = {0, std::min(result.upper_bound, limit * (1 + options_.tolerance))};
    return result;
  }

 private:
  using Bracket = frechet::Narrowing<S>;

  // Distances that differ by less are not told apart.
  [[nodiscard]] double floor() const { return 8 * rounding_; }

  [[nodiscard]] Point<D> point(std::size_t input, std::size_t i) const {
    // Far below the floor, coordinates could make a segment too short to divide by.
    const Point<D> exact = frame_.import_point(inputs_[input].vertex(i).data());
    return make_point<D>(
        [&](std::size_t k) { return std::abs(exact[k]) < rounding_ * 0x1p-16 ? 0 : exact[k]; });
  }

  Buffer<Point<D>> vertices_of(std::size_t which) {
    const Input& input = inputs_[which];
    Buffer<Point<D>> vertices(tracker_);
    vertices.reserve(input.last + 1);
    for (std::size_t i = 0, previous = 0; i <= input.last; ++i) {
      tracker_.tick(S::spherical ? 8 : 1);
      if (!input.is_finite(i)) continue;
      const Point<D> next = point(which, i);
      if (!vertices.empty() && next == vertices.back()) continue;
      if constexpr (S::spherical) {
        if (!vertices.empty()) {
          refuse_if_antipodal(vertices.back(), next, input.vertex(previous).data(),
                              input.vertex(i).data());
        }
      }
      frechet::extend<S>(vertices, next, frechet::kLongestArc, tracker_);
      previous = i;
    }
    return vertices;
  }

  // try_narrowing(Bracket&) returns false if the budget ran out.
  template <class F>
  FrechetBracket narrow(F try_narrowing) {
    std::array lines{vertices_of(0), vertices_of(1)};
    // Either order of the arguments gives the same bits.
    if (std::ranges::lexicographical_compare(lines[1], lines[0])) std::swap(lines[0], lines[1]);
    const frechet::Curve<S> a(std::move(lines[0]), tracker_);
    const frechet::Curve<S> b(std::move(lines[1]), tracker_);
    Bracket bracket(a, b, rounding_, options_, tracker_);
    const bool out_of_effort = !try_narrowing(bracket);
    return {frame_.export_length(bracket.lower()), frame_.export_length(bracket.upper()),
            out_of_effort};
  }

  std::array<Input, 2> inputs_;
  const FrechetOptions& options_;
  Tracker& tracker_;
  double largest_;
  Frame<S> frame_;
  double rounding_;
};

template <class F>
std::optional<FrechetBracket> with_pair(const Lines& a, const Lines& b,
                                        const FrechetOptions& options, Tracker& tracker, F action) {
  const auto unless_empty = [&](auto&& pair) {
    return pair.empty() ? std::nullopt : std::optional(action(pair));
  };
  if (a.geography) return unless_empty(Pair<Caps>(a, b, options, tracker));
  return options.dims == 3 ? unless_empty(Pair<Balls>(a, b, options, tracker))
                           : unless_empty(Pair<Disks>(a, b, options, tracker));
}

}  // namespace

std::optional<FrechetBracket> frechet_distance(const Lines& a, const Lines& b,
                                               const FrechetOptions& options, Tracker& tracker) {
  return with_pair(a, b, options, tracker, [](auto& pair) { return pair.measure(); });
}

std::optional<FrechetBracket> frechet_against(const Lines& a, const Lines& b, double limit,
                                              const FrechetOptions& options, Tracker& tracker) {
  return with_pair(a, b, options, tracker, [&](auto& pair) { return pair.compare(limit); });
}

}  // namespace congestion
