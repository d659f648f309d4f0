#include "options/reader.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"

namespace congestion::option {
namespace {

constexpr std::string_view kSpaces = " \t\n\v\f\r";
constexpr std::string_view kSeparators = " \t\n\v\f\r,;";
constexpr std::string_view kKeyEnds = " \t\n\v\f\r,;=";

// Removes the first `count` characters of `text`, or all if it has fewer, and returns them.
std::string_view take(std::string_view& text, std::size_t count) {
  const std::string_view taken = text.substr(0, count);
  text.remove_prefix(taken.size());
  return taken;
}

}  // namespace

// Compares by hand because tolower depends on the locale.
bool is_word(std::string_view text, std::string_view lower_case) {
  return std::ranges::equal(text, lower_case, [](char given, char wanted) {
    return (given >= 'A' && given <= 'Z' ? given - 'A' + 'a' : given) == wanted;
  });
}

bool read_whole(std::string_view text, double low, double high, int& whole) {
  double number = 0;
  if (!read_number(text, low, high, number) || number != std::floor(number)) return false;
  whole = static_cast<int>(number);
  return true;
}

Pairs::Pairs(std::string_view text) : rest_(text) {
  if (text.size() > kMaxOptionsBytes) {
    throw Error(ErrorKind::limit_exceeded,
                "options string is longer than " + std::to_string(kMaxOptionsBytes) + " bytes",
                "Give each key once.");
  }
}

bool Pairs::next() {
  take(rest_, rest_.find_first_not_of(kSeparators));
  if (rest_.empty()) return false;
  name = take(rest_, rest_.find_first_of(kKeyEnds, 1));
  take(rest_, rest_.find_first_not_of(kSpaces));
  value = {};
  if (take(rest_, 1) == "=") {
    take(rest_, rest_.find_first_not_of(kSpaces));
    value = take(rest_, rest_.find_first_of(kSeparators));
  }
  return true;
}

void refuse(const std::string& message, const std::string& hint) {
  throw Error(ErrorKind::invalid_input, message, hint);
}

void refuse_key(std::string_view name, const std::string& known_names) {
  refuse("unknown option \"" + std::string(name) + "\"",
         "Options are key=value pairs. The keys are " + known_names + ".");
}

void refuse_value(std::string_view name, std::string_view accepts, std::string_view value) {
  refuse("option \"" + std::string(name) + "\" must be " + std::string(accepts) +
             (value.empty() ? ", but has no value" : ", not \"" + std::string(value) + "\""),
         "Write " + std::string(name) + "=value, where the value is " + std::string(accepts) + ".");
}

}  // namespace congestion::option
