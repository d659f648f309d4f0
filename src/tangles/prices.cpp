// A fix's progress is how much further apart its two neighbours are than either is from it. That is
// a whole step on a straight road, and nothing at a spike, or where the position flips.
//
// The constants were chosen on the labelled tracks of docs/tangles.md, from the middle of a range
// over which the scores there hardly change.
#include "tangles/prices.h"

#include <algorithm>
#include <array>
#include <cstddef>

namespace congestion::tangles {
namespace {

// A frozen receiver outweighs a leap there and back of 400 m once it has logged 40 fixes.
constexpr double kLeastPrice = 2;
// Above 1, so that real travel costs more to drop than its length saves. At 2, whole stretches of
// noisy rail journeys are lost.
constexpr double kPricePerProgress = 3;
// Noise can hide progress step by step. So it is also taken on every 4th fix, every 16th and so on,
// and the fixes between two of those must together cost as much.
constexpr std::size_t kThinning = 4;
// A phone glides to a wrong place in a few fixes with almost no time between them. So up to this
// thinning, a price is limited by the time that its fix took, at this many metres a second or at
// kPaceMargin times the track's own pace.
constexpr std::size_t kMaxGlide = 4;
constexpr double kFastestCar = 50;
constexpr double kPaceMargin = 4;
// Between sparse fixes a vehicle can turn off and come back. So a fix also costs the median
// progress near it, once for each kTurnSeconds that it took, up to kMostTurns times.
constexpr std::size_t kMedianWindow = 9;
constexpr double kTurnSeconds = 4;
constexpr double kMostTurns = 20;
// In a silence this long, anything slower than sound may have happened.
constexpr double kSilenceSeconds = 400;
constexpr double kSpeedOfSound = 340;
// Unless the position leaps about as far, within this factor, at most this many fixes away.
constexpr double kLikeLeap = 3;
constexpr std::size_t kLeapWindow = 16;

class Pricer {
 public:
  Pricer(Fixes fixes, bool timed, double metre, Tracker& tracker)
      : fixes_(fixes),
        timed_(timed),
        metre_(metre),
        tracker_(tracker),
        prices_(tracker),
        progress_(tracker) {}

  Buffer<double> run() && {
    prices_.assign(fixes_.size(), kLeastPrice);
    for (std::size_t stride = 1; 2 * stride < fixes_.size(); stride *= kThinning) {
      measure_progress(stride);
      if (stride == 1) {
        rate_ = std::max(kFastestCar * metre_, kPaceMargin * pace());
        price_by_neighbours();
      } else {
        top_up_legs(stride);
      }
    }
    if (timed_) price_silences();
    return std::move(prices_);
  }

 private:
  // Of every `stride`-th fix. The two at the ends take their neighbour's.
  void measure_progress(std::size_t stride) {
    const std::size_t count = (fixes_.size() - 1) / stride + 1;
    progress_.resize(count);
    double before = gap(fixes_[0], fixes_[stride]);
    for (std::size_t i = 1; i + 1 < count; ++i) {
      tracker_.tick(2);
      const Fix& next = fixes_[(i + 1) * stride];
      const double after = gap(fixes_[i * stride], next);
      progress_[i] = std::max(0.0, gap(fixes_[(i - 1) * stride], next) - std::max(before, after));
      before = after;
    }
    progress_[0] = progress_[1];
    progress_.back() = progress_[count - 2];
  }

  // To the nearer neighbour.
  [[nodiscard]] double time_of(std::size_t i) const {
    if (!timed_) return kInfinity;
    return std::min(i > 0 ? seconds(fixes_[i - 1], fixes_[i]) : kInfinity,
                    i + 1 < fixes_.size() ? seconds(fixes_[i], fixes_[i + 1]) : kInfinity);
  }

  [[nodiscard]] double pace() const {
    double progress = 0;
    double time = 0;
    for (std::size_t i = 1; i < fixes_.size(); ++i) {
      tracker_.tick();
      progress += progress_[i];
      time += std::min(seconds(fixes_[i - 1], fixes_[i]), kSilenceSeconds);
    }
    return time > 0 ? progress / time : 0;
  }

  void raise(std::size_t i, double price) { prices_[i] = std::max(prices_[i], price); }

  // In proportion to the prices so far, so that a stop gains little by the drive round it.
  void top_up_legs(std::size_t stride) {
    for (std::size_t leg = 0; leg + 1 < progress_.size(); ++leg) {
      const std::size_t first = leg * stride;
      const std::size_t end = leg + 2 == progress_.size() ? fixes_.size() : first + stride;
      const double progress = std::max(progress_[leg], progress_[leg + 1]);
      const double due = kPricePerProgress * progress * static_cast<double>(end - first) /
                         static_cast<double>(stride);
      double sum = 0;
      for (std::size_t i = first; i < end && sum < due; ++i) {
        tracker_.tick();
        sum += prices_[i];
      }
      for (std::size_t i = first; i < end && sum < due; ++i) {
        tracker_.tick();
        const double price = prices_[i] * (due / sum);
        raise(i, stride <= kMaxGlide ? std::min(price, rate_ * time_of(i)) : price);
      }
    }
  }

  // A fix where a trip turns or ends makes no progress itself, so its neighbours' counts too.
  void price_by_neighbours() {
    const std::size_t count = fixes_.size();
    const std::size_t width = std::min(count, kMedianWindow);
    std::array<double, kMedianWindow> window{};
    for (std::size_t i = 0; i < count; ++i) {
      tracker_.tick(8);
      const double time = time_of(i);
      for (const std::size_t next : {i > 0 ? i - 1 : i, i, std::min(i + 1, count - 1)}) {
        const double next_time = time_of(next);
        const double price = std::min(kPricePerProgress * progress_[next], rate_ * next_time);
        raise(i, time > next_time && next_time > 0 ? price * (time / next_time) : price);
      }
      const double turns = std::min(time / kTurnSeconds, kMostTurns);
      const std::size_t first = std::min(i - std::min(i, width / 2), count - width);
      std::copy_n(&progress_[first], width, window.begin());
      const auto raises = [&](double progress) { return turns * progress > prices_[i]; };
      if (static_cast<std::size_t>(std::count_if(window.begin(), window.begin() + width, raises)) <
          width - width / 2) {
        continue;
      }
      std::nth_element(window.begin(), window.begin() + width / 2, window.begin() + width);
      raise(i, turns * window[width / 2]);
    }
  }

  // The fixes on either side of a silence cost its length more, so dropping them saves none of it.
  void price_silences() {
    Buffer<std::size_t> believed(tracker_);
    for (std::size_t i = 1; i < fixes_.size(); ++i) {
      tracker_.tick();
      if (is_silence(i) && !has_like_leap(i)) believed.push_back(i);
    }
    for (const std::size_t i : believed) {
      tracker_.tick();
      prices_[i - 1] += step_to(i);
      prices_[i] += step_to(i);
    }
  }

  [[nodiscard]] double step_to(std::size_t i) const { return gap(fixes_[i - 1], fixes_[i]); }

  [[nodiscard]] bool is_silence(std::size_t i) const {
    const double time = seconds(fixes_[i - 1], fixes_[i]);
    return time >= kSilenceSeconds && step_to(i) <= kSpeedOfSound * metre_ * time;
  }

  // A leap is a sudden step that is longer than the price of one of its fixes.
  [[nodiscard]] bool has_like_leap(std::size_t silence) const {
    const double length = step_to(silence);
    const std::size_t end = std::min(fixes_.size(), silence + kLeapWindow + 1);
    tracker_.tick(2 * kLeapWindow);
    for (std::size_t i = silence - std::min(silence - 1, kLeapWindow); i < end; ++i) {
      if (seconds(fixes_[i - 1], fixes_[i]) >= kSilenceSeconds) continue;
      const double step = step_to(i);
      if (step > std::min(prices_[i - 1], prices_[i]) && step * kLikeLeap > length &&
          step < length * kLikeLeap) {
        return true;
      }
    }
    return false;
  }

  Fixes fixes_;
  bool timed_;
  double metre_;
  Tracker& tracker_;
  double rate_ = 0;  // the most that a second can cost
  Buffer<double> prices_;
  Buffer<double> progress_;
};

}  // namespace

Buffer<double> price_fixes(Fixes fixes, bool timed, double metre, Tracker& tracker) {
  return Pricer(fixes, timed, metre, tracker).run();
}

}  // namespace congestion::tangles
