// Runs the native tests. Under prove they speak TAP, and otherwise as GoogleTest always does.
#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>

namespace {

class TapPrinter : public testing::EmptyTestEventListener {
  void OnTestPartResult(const testing::TestPartResult& part) override {
    std::istringstream message(testing::PrintToString(part));
    for (std::string line; std::getline(message, line);) std::cout << "# " << line << '\n';
  }

  void OnTestEnd(const testing::TestInfo& test) override {
    std::cout << (test.result()->Failed() ? "not ok - " : "ok - ") << test.test_suite_name() << '.'
              << test.name() << (test.result()->Skipped() ? " # SKIP" : "") << '\n'
              << std::flush;
  }

  void OnTestProgramEnd(const testing::UnitTest& tests) override {
    std::cout << "1.." << tests.test_to_run_count() << '\n';
  }
};

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  if (std::getenv("HARNESS_ACTIVE") != nullptr) {
    testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new TapPrinter);
  }
  return RUN_ALL_TESTS();
}
