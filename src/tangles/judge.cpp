#include "tangles/judge.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "tangles/clock.h"
#include "tangles/gaps.h"
#include "tangles/jumps.h"
#include "tangles/loops.h"
#include "tangles/motion.h"
#include "tangles/renewals.h"
#include "tangles/replays.h"
#include "tangles/speed_limit.h"
#include "tangles/stops.h"

namespace congestion::tangles {
namespace {

// Dropping jumps can lay others bare. On the labelled tracks, a third round finds none.
constexpr int kMostRounds = 4;

class Judge {
 public:
  Judge(const Ground& ground, const TangleSettings& settings, Tracker& tracker)
      : ground_(ground),
        settings_(settings),
        tracker_(tracker),
        scale_(ground, settings),
        fixes_(tracker),
        runs_(tracker),
        result_{Buffer<Status>(tracker), Buffer<Finding>(tracker)} {}

  Judgement run() && {
    read_fixes();
    const bool has_copies = drop_copies();
    set_clock(fixes_, tracker_);
    for (int round = 0; settings_.drops_likely_jumps && round < kMostRounds; ++round) {
      if (!drop_strays()) break;
    }
    if (settings_.max_speed < kInfinity) drop_too_fast();
    if (scale_.sphere_radius() > 0) unroll(fixes_, scale_.sphere_radius(), tracker_);
    const Buffer<Run> stops = stops_between_silences();

    // A replay is cut where another run starts or ends, whether that is wanted or not.
    const bool lists_replays = has_copies && settings_.wants(TangleKind::replay);
    list_jumps();
    list_stops(stops);
    if (lists_replays || settings_.wants(TangleKind::loop)) list_loops(stops);
    if (settings_.max_gap < kInfinity) list_gaps(stops);
    if (lists_replays) report_replays();
    for (const Finding& run : runs_) {
      tracker_.tick();
      if (settings_.wants(run.kind)) result_.findings.push_back(run);
    }
    return std::move(result_);
  }

 private:
  void read_fixes() {
    const bool in_degrees = settings_.in_degrees || ground_.sphere_radius() > 0;
    fixes_.reserve(ground_.size());
    status_.reserve(ground_.size());
    for (std::uint32_t i = 0; i < ground_.size(); ++i) {
      tracker_.tick(8);
      status_.push_back(ground_.is_finite(i) ? Status::sound : Status::impossible);
      if (!ground_.is_finite(i)) continue;
      if (in_degrees && ground_.vertex(i)[0] == 0 && ground_.vertex(i)[1] == 0) {
        status_[i] = Status::impossible;  // what a receiver reports without a lock
      } else {
        fixes_.push_back(scale_.fix(i));
      }
    }
  }

  bool drop_copies() {
    Buffer<std::uint32_t> originals = keep_originals(fixes_, tracker_);
    // A line needs two vertices, even if they are the same.
    if (originals.size() == 1 && fixes_.size() > 1) originals.push_back(fixes_.size() - 1);
    return keep(originals, Status::copy);
  }

  // Empty if no step is a leap.
  [[nodiscard]] Buffer<Evidence> weigh() const {
    const Renewals renewals(fixes_, tracker_);
    const Motion motion(renewals.fixes(), tracker_);
    return motion.has_leaps() ? weigh_fixes(fixes_, motion, tracker_) : Buffer<Evidence>(tracker_);
  }

  bool drop_strays() {
    const Buffer<Evidence> evidence = weigh();
    if (evidence.empty()) return false;
    const Buffer<std::uint32_t> kept = keep_cheapest(fixes_, evidence, tracker_);
    return kept.size() > 1 && keep(kept, Status::stray);  // one fix cannot outvote another
  }

  void drop_too_fast() {
    const Renewals renewals(fixes_, tracker_);
    const Buffer<std::uint32_t> kept = keep_within_speed(
        renewals.fixes(), scale_.length(settings_.max_speed), scale_.sphere_radius(), tracker_);
    keep(renewals.with_repeats(kept), Status::impossible);
  }

  // With max_gap=auto a silence may lie within a stop, since many receivers sleep while parked.
  [[nodiscard]] Buffer<Run> stops_between_silences() const {
    Buffer<double> waste = waste_of_steps(fixes_, settings_.min_duration, tracker_);
    if (settings_.max_gap != kAutomaticGap) {
      for (std::size_t step = 1; step < fixes_.size(); ++step) {
        tracker_.tick();
        if (is_silence(fixes_, step, settings_.max_gap)) waste[step] = -kInfinity;
      }
    }
    const double max_radius = scale_.length(settings_.max_radius);
    return find_stops(fixes_, waste, std::clamp(max_radius, 1.0, Scale::kFarthest), tracker_);
  }

  // Gives `status` to the fixes that are not at the positions `kept`, and takes them out. Returns
  // whether there were any.
  bool keep(const Buffer<std::uint32_t>& kept, Status status) {
    if (kept.size() == fixes_.size()) return false;
    for (std::size_t i = 0, next = 0; i < fixes_.size(); ++i) {
      tracker_.tick();
      if (next < kept.size() && kept[next] == i) {
        fixes_[next++] = fixes_[i];
      } else {
        status_[fixes_[i].vertex] = status;
      }
    }
    fixes_.resize(kept.size());
    return true;
  }

  [[nodiscard]] bool is_echo(std::uint32_t vertex) const {
    tracker_.tick();
    return status_[vertex] == Status::copy && ground_.repeats_previous(vertex);
  }

  // The vertex of a fix, or the last of the copies that follow it at once.
  [[nodiscard]] std::uint32_t last_echo(std::size_t fix) const {
    std::uint32_t vertex = fixes_[fix].vertex;
    while (vertex + 1 < ground_.size() && is_echo(vertex + 1)) ++vertex;
    return vertex;
  }

  void list_jumps() {
    bool is_open = false;  // no sound vertex has come since the last that jumped
    bool jumped = false;
    for (std::uint32_t vertex = 0; vertex < ground_.size(); ++vertex) {
      tracker_.tick();
      const Status status = status_[vertex];
      jumped = status == Status::copy ? jumped && is_echo(vertex) : status != Status::sound;
      if (jumped && !is_open) runs_.push_back({TangleKind::jump, {vertex, vertex}, vertex});
      if (jumped) runs_.back().vertices.last = vertex;
      is_open = jumped || (is_open && status == Status::copy);
    }
  }

  void list_stops(const Buffer<Run>& stops) {
    for (const auto [first, last] : stops) {
      const Fixes own = Fixes(fixes_).subspan(first, last - first + 1);
      runs_.push_back({TangleKind::stop,
                       {own.front().vertex, last_echo(last)},
                       own[place_of_stop(own, tracker_)].vertex});
    }
  }

  void list_loops(const Buffer<Run>& stops) {
    for (std::size_t i = 0; i <= stops.size(); ++i) {
      const std::size_t start = i == 0 ? 0 : stops[i - 1].last + 1;
      const std::size_t end = i == stops.size() ? fixes_.size() : stops[i].first;
      tracker_.tick();
      for (const Run& loop : find_loops(Fixes(fixes_).subspan(start, end - start), tracker_)) {
        runs_.push_back({TangleKind::loop,
                         {fixes_[start + loop.first].vertex, last_echo(start + loop.last)},
                         0});
      }
    }
  }

  // Within a stop, a leap is only its jitter.
  void list_gaps(const Buffer<Run>& stops) {
    const Renewals renewals(fixes_, tracker_);
    const Fixes fresh = renewals.fixes();
    const Motion motion(fresh, tracker_);
    const Run* stop = stops.begin();
    for (std::uint32_t step = 1, next = 1; step < fixes_.size(); ++step) {
      tracker_.tick(2);
      if (stop != stops.end() && stop->last < step) ++stop;
      const bool is_in_stop = stop != stops.end() && stop->first < step;
      const bool is_fresh = next < fresh.size() && fresh[next].vertex == fixes_[step].vertex;
      const bool is_leap = is_fresh && is_far_too_fast(motion, next++);
      if (is_silence(fixes_, step, settings_.max_gap) || (is_leap && !is_in_stop)) {
        runs_.push_back({TangleKind::gap, {last_echo(step - 1), fixes_[step].vertex}, 0});
      }
    }
  }

  // In order of time, a packet's originals lie among its copies. It is one replay all the same.
  void report_replays() {
    Buffer<bool> is_border(tracker_);  // another run starts at the vertex, or ends just before it
    is_border.assign(ground_.size() + 1, false);
    for (const Finding& run : runs_) {
      tracker_.tick();
      is_border[run.vertices.first] = is_border[run.vertices.last + 1] = true;
    }
    std::optional<std::uint32_t> last;
    for (std::uint32_t vertex = 0; vertex < ground_.size(); ++vertex) {
      tracker_.tick();
      if (is_border[vertex]) last.reset();
      if (status_[vertex] != Status::copy) continue;
      if (!last || (*last + 1 < vertex && !(*last + 2 == vertex && is_echo(vertex)))) {
        result_.findings.push_back({TangleKind::replay, {vertex, vertex}, vertex});
      }
      result_.findings.back().vertices.last = vertex;
      last = vertex;
    }
  }

  const Ground& ground_;
  const TangleSettings& settings_;
  Tracker& tracker_;
  Scale scale_;
  Buffer<Fix> fixes_;
  Buffer<Finding> runs_;  // of all kinds but replays
  Judgement result_;
  Buffer<Status>& status_ = result_.status;
};

}  // namespace

Judgement judge(const Ground& ground, const TangleSettings& settings, Tracker& tracker) {
  return Judge(ground, settings, tracker).run();
}

}  // namespace congestion::tangles
