// The grammar that all options strings share: key=value pairs.
#pragma once

#include <charconv>
#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <system_error>

namespace congestion {

inline constexpr std::size_t kMaxOptionsBytes = 1024;

namespace option {

inline constexpr double kSmallest = std::numeric_limits<double>::denorm_min();
inline constexpr double kLargest = std::numeric_limits<double>::max();

// Whatever the case of `text`.
bool is_word(std::string_view text, std::string_view lower_case);

template <class T>
bool read_number(std::string_view text, T low, T high, T& number) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
  return failure == std::errc() && end == text.data() + text.size() && number >= low &&
         number <= high;
}

bool read_whole(std::string_view text, double low, double high, int& whole);

template <class T>
bool read_word(std::string_view text, std::string_view word, T meaning, T& field) {
  if (!is_word(text, word)) return false;
  field = meaning;
  return true;
}

template <class Options>
struct Key {
  std::string_view name;
  std::string_view accepts;
  bool (*read)(std::string_view value, Options& options);
};

// Takes the pairs off an options string, one at a time.
class Pairs {
 public:
  // Throws Error for a string that is too long.
  explicit Pairs(std::string_view text);

  // Returns false at the end.
  bool next();

  std::string_view name;
  std::string_view value;  // empty where there is none

 private:
  std::string_view rest_;
};

[[noreturn]] void refuse(const std::string& message, const std::string& hint);
[[noreturn]] void refuse_key(std::string_view name, const std::string& known_names);
[[noreturn]] void refuse_value(std::string_view name, std::string_view accepts,
                               std::string_view value);

// Throws Error for an unknown key or a bad value.
template <class Options>
void read(std::string_view text, std::span<const Key<Options>> keys, Options& options) {
  for (Pairs pairs(text); pairs.next();) {
    auto key = keys.begin();
    while (key != keys.end() && !is_word(pairs.name, key->name)) ++key;
    if (key == keys.end()) {
      std::string names;
      for (const Key<Options>& known : keys) {
        names.append(names.empty() ? "" : ", ").append(known.name);
      }
      refuse_key(pairs.name, names);
    }
    if (pairs.value.empty() || !key->read(pairs.value, options)) {
      refuse_value(key->name, key->accepts, pairs.value);
    }
  }
}

}  // namespace option
}  // namespace congestion
