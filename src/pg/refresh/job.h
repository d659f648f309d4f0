// What one call of congestion_refresh works on, and the way its SQL is written and run.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "pg/postgres_api.h"

namespace congestion::pg {

// Pieces of SQL, each quoted as it needs. A query names them in braces, as in {source}.
struct Job {
  const char* source;
  const char* target;
  const char* ours;  // the schema of this extension
  const char* gis;   // that of PostGIS
  // Of a source row `s`.
  const char* track;
  const char* at;
  const char* point;
  const char* equals;  // compares tracks
  const char* type;    // of points
  const char* sphere;  // the rest of ST_Length's arguments
  const char* zone;
  const char* options;
  const char* tangle_options;
};

// Checks the arguments, and raises an error for a bad one. `target` is left null.
Job read_job(FunctionCallInfo fcinfo);

const char* fill_in(const Job& job, const char* query);

struct Argument {
  Oid type;
  Datum value;
  bool is_null = false;
};

// A query that is planned when it first runs, and takes the same types each time.
class Statement {
 public:
  Statement(const Job& job, const char* query) : text_(fill_in(job, query)) {}

  // Leaves any rows in SPI_tuptable.
  void run(std::span<const Argument> arguments = {});
  Portal open(std::span<const Argument> arguments);

 private:
  static constexpr std::size_t kMostArguments = 20;

  void bind(std::span<const Argument> arguments);

  const char* text_;
  SPIPlanPtr plan_ = nullptr;
  std::array<Datum, kMostArguments> values_{};
  std::array<char, kMostArguments> nulls_{};
};

// Of the first of `rows`, counted from 1.
Argument field(const SPITupleTable& rows, int number);

}  // namespace congestion::pg
