#include "tangles/judge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "tangles/jumps.h"
#include "tangles/loops.h"
#include "tangles/prices.h"
#include "tangles/replays.h"
#include "tangles/speed_limit.h"
#include "tangles/stops.h"

namespace congestion::tangles {
namespace {

// Positions and times are cut to this, so that squares and sums of them stay finite.
constexpr double kFarthest = 1e60;
// It takes this many fixes that agree to say that another is wrong.
constexpr std::size_t kLeastWitnesses = 3;
// What each round of jumps adds to the price of every fix.
constexpr std::array<double, 2> kSurcharges{100, 0};

class Judge {
 public:
  Judge(const Ground& ground, const TangleSettings& settings, Tracker& tracker)
      : ground_(ground),
        settings_(settings),
        tracker_(tracker),
        metre_(std::clamp(1 / settings.min_radius, 1 / kFarthest, kFarthest)),
        sphere_radius_(ground.sphere_radius() * metre_),
        fixes_(tracker),
        result_{Buffer<Status>(tracker), Buffer<Finding>(tracker)} {}

  Judgement run() && {
    read_fixes();
    drop_copies();
    if (settings_.max_speed < kInfinity) {
      keep(keep_within_speed(fixes_, settings_.max_speed * metre_, sphere_radius_, tracker_),
           Status::impossible);
    }
    drop_strays(steady_clock());

    if (sphere_radius_ > 0) unroll(fixes_, sphere_radius_, tracker_);
    const double max_radius = std::clamp(settings_.max_radius * metre_, 1.0, kFarthest);
    const Buffer<Run> stops =
        find_stops(fixes_, waste_of_steps(fixes_, settings_.min_duration, max_radius, tracker_),
                   max_radius, tracker_);
    const Buffer<Finding> widened = widen(stops);

    if (settings_.wants(TangleKind::replay)) report_replays();
    if (settings_.wants(TangleKind::jump)) report_jumps();
    for (const Finding& stop : widened) {
      tracker_.tick();
      if (settings_.wants(TangleKind::stop)) result_.findings.push_back(stop);
    }
    if (settings_.wants(TangleKind::loop)) report_loops(stops);
    return std::move(result_);
  }

 private:
  void read_fixes() {
    const double scale = sphere_radius_ > 0 ? sphere_radius_ : metre_;
    const Box<3> range = Box<3>{{}, {}}.grown(sphere_radius_ > 0 ? kInfinity : kFarthest);
    const bool m_is_time = settings_.min_duration < kInfinity;
    fixes_.reserve(ground_.size());
    status_.reserve(ground_.size());
    for (std::uint32_t i = 0; i < ground_.size(); ++i) {
      tracker_.tick(8);
      status_.push_back(ground_.is_finite(i) ? Status::sound : Status::impossible);
      if (!ground_.is_finite(i)) continue;
      const double time = m_is_time ? std::clamp(ground_.m(i), -kFarthest, kFarthest) : NAN;
      fixes_.push_back({range.nearest(ground_.position(i) * scale), time, i});
    }
  }

  void drop_copies() {
    Buffer<std::uint32_t> originals = keep_originals(fixes_, tracker_);
    // A line needs two vertices, even if they are the same.
    if (originals.size() == 1 && fixes_.size() > 1) originals.push_back(fixes_.size() - 1);
    keep(originals, Status::copy);
  }

  // Gross errors go first, at prices so high that nothing else does. Among them, as between the
  // fixes of a second receiver, real travel shows no progress and could be dropped with them.
  void drop_strays(bool timed) {
    Buffer<double> prices = price_fixes(fixes_, timed, metre_, tracker_);
    for (const double surcharge : kSurcharges) {
      const Buffer<std::uint32_t> cheapest = keep_cheapest(fixes_, prices, surcharge, tracker_);
      if (cheapest.size() < kLeastWitnesses || cheapest.size() == fixes_.size()) continue;
      keep(cheapest, Status::stray);
      if (surcharge > 0) prices = price_fixes(fixes_, timed, metre_, tracker_);
    }
  }

  // Gives `status` to the fixes that are not at the positions `kept`, and takes them out.
  void keep(const Buffer<std::uint32_t>& kept, Status status) {
    if (kept.size() == fixes_.size()) return;
    for (std::size_t i = 0, next = 0; i < fixes_.size(); ++i) {
      tracker_.tick();
      if (next < kept.size() && kept[next] == i) {
        fixes_[next++] = fixes_[i];
      } else {
        status_[fixes_[i].vertex] = status;
      }
    }
    fixes_.resize(kept.size());
  }

  // Replaces each time by the median of it and its neighbours, which leaves times that are in order
  // alone and hides a single wild one. Returns whether any time passes.
  bool steady_clock() {
    bool passes = false;
    double before = fixes_.empty() ? 0 : fixes_[0].time;
    for (std::size_t i = 1; i < fixes_.size(); ++i) {
      tracker_.tick();
      const double after = fixes_[std::min(i + 1, fixes_.size() - 1)].time;
      const double own = fixes_[i].time;
      if (before <= after) fixes_[i].time = std::clamp(own, before, after);
      passes |= seconds(fixes_[i - 1], fixes_[i]) > 0;
      before = own;
    }
    return passes;
  }

  // A stray fix in or next to a stop, and no further off than a stop can be wide, is just its
  // jitter.
  Buffer<Finding> widen(const Buffer<Run>& stops) {
    Buffer<Finding> findings(tracker_);
    for (const Run& stop : stops) {
      const Fixes own = Fixes(fixes_).subspan(stop.first, stop.last - stop.first + 1);
      const std::uint32_t place = own[place_of_stop(own, tracker_)].vertex;
      const Point<3> center = ground_.position(place);
      const auto absorb = [&](std::uint32_t vertex) {
        tracker_.tick();
        if (status_[vertex] != Status::stray ||
            ground_.distance(center, ground_.position(vertex)) > settings_.max_radius) {
          return false;
        }
        status_[vertex] = Status::sound;
        return true;
      };
      auto [first, last] = Run{own.front().vertex, own.back().vertex};
      for (std::uint32_t vertex = first; vertex < last; ++vertex) absorb(vertex);
      while (first > 0 && absorb(first - 1)) --first;
      while (last + 1 < ground_.size() && (absorb(last + 1) || repeats_previous(last + 1))) ++last;
      findings.push_back({TangleKind::stop, {first, last}, place});
    }
    return findings;
  }

  [[nodiscard]] bool repeats_previous(std::uint32_t vertex) const {
    tracker_.tick();
    return status_[vertex] == Status::copy && ground_.m(vertex) == ground_.m(vertex - 1) &&
           std::equal(ground_.vertex(vertex), ground_.vertex(vertex) + 2,
                      ground_.vertex(vertex - 1));
  }

  // Starts a finding at `vertex`, or with `goes_on` stretches the last one to it.
  void report(TangleKind kind, std::uint32_t vertex, bool goes_on) {
    if (!goes_on) result_.findings.push_back({kind, {vertex, vertex}, vertex});
    result_.findings.back().vertices.last = vertex;
  }

  // In order of time, a packet's originals lie among its copies. It is one replay all the same.
  void report_replays() {
    std::optional<std::uint32_t> last;
    for (std::uint32_t vertex = 0; vertex < ground_.size(); ++vertex) {
      tracker_.tick();
      if (status_[vertex] != Status::copy) continue;
      report(TangleKind::replay, vertex,
             last && (*last + 1 == vertex || (*last + 2 == vertex && repeats_previous(vertex))));
      last = vertex;
    }
  }

  void report_jumps() {
    bool is_open = false;  // no sound vertex has come since the last that jumped
    bool jumped = false;
    for (std::uint32_t vertex = 0; vertex < ground_.size(); ++vertex) {
      tracker_.tick();
      const Status status = status_[vertex];
      jumped =
          status == Status::copy ? jumped && repeats_previous(vertex) : status != Status::sound;
      if (jumped) report(TangleKind::jump, vertex, is_open);
      is_open = jumped || (is_open && status == Status::copy);
    }
  }

  void report_loops(const Buffer<Run>& stops) {
    for (std::size_t i = 0; i <= stops.size(); ++i) {
      const std::size_t first = i == 0 ? 0 : stops[i - 1].last + 1;
      const std::size_t end = i == stops.size() ? fixes_.size() : stops[i].first;
      const Fixes trip = Fixes(fixes_).subspan(first, end - first);
      tracker_.tick();
      for (const Run& loop : find_loops(trip, kInfinity, tracker_)) {
        result_.findings.push_back(
            {TangleKind::loop, {trip[loop.first].vertex, trip[loop.last].vertex}, 0});
      }
    }
  }

  const Ground& ground_;
  const TangleSettings& settings_;
  Tracker& tracker_;
  double metre_;  // one of the input's units, in those of the fixes
  double sphere_radius_;
  Buffer<Fix> fixes_;
  Judgement result_;
  Buffer<Status>& status_ = result_.status;
};

}  // namespace

Judgement judge(const Ground& ground, const TangleSettings& settings, Tracker& tracker) {
  return Judge(ground, settings, tracker).run();
}

}  // namespace congestion::tangles
