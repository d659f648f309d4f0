#include "common/drawing.h"

#include <array>
#include <charconv>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace congestion::test {

Drawing draw(const std::string& text) {
  Drawing drawing;
  for (std::size_t end = 0, close = 0; (close = text.find(')', end)) != std::string::npos;) {
    const std::size_t open = text.rfind('(', close);
    if (open >= end) {
      std::istringstream line(text.substr(open + 1, close - open - 1));
      drawing.emplace_back();
      for (std::string numbers; std::getline(line, numbers, ',');) {
        Vertex& vertex = drawing.back().emplace_back();
        std::istringstream(numbers) >> vertex[0] >> vertex[1] >> vertex[2];
      }
    }
    end = close + 1;
  }
  return drawing;
}

std::string to_text(const Drawing& drawing) {
  const auto number = [](double value) {
    std::array<char, 32> digits{};
    return std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
  };
  std::string text;
  for (const auto& line : drawing) {
    text += text.empty() ? "(" : ",(";
    for (const Vertex& vertex : line) {
      if (text.back() != '(') text += ',';
      text += number(vertex[0]) + ' ' + number(vertex[1]);
      if (vertex[2] != 0) text += ' ' + number(vertex[2]);
    }
    text += ')';
  }
  return text;
}

std::vector<ExactCase> exact_cases() {
  std::ifstream file("test/data/exact.tsv");
  std::vector<ExactCase> cases;
  ExactCase row{};
  for (std::string text; file >> row.id >> row.congestion && std::getline(file, text);) {
    row.drawing = draw(text);
    cases.push_back(row);
  }
  if (cases.size() != 150) throw std::runtime_error("run the tests from the checkout's root");
  // The kinds of input repeat every few rows, so take whole runs of them.
  std::erase_if(cases, [](const ExactCase& kept) { return (kept.id - 1) / 10 % kThinning != 0; });
  return cases;
}

}  // namespace congestion::test
