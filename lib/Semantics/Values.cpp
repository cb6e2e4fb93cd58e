#include "imp/Semantics/Values.h"

#include "imp/Support/Int64.h"

namespace imp {

uint64_t lengthOf(const Array &array, size_t dimension) {
  return dimension < array.lengths.size() ? array.lengths[dimension] : 0;
}

uint64_t countElements(const Array &array) {
  uint64_t count = 1;
  for (uint64_t length : array.lengths)
    count *= std::max<uint64_t>(length, 1);
  return array.lengths.empty() ? array.entries.size() : count;
}

Integer entryAt(const Array &array, const Integer &position) {
  auto entry = array.entries.find(position);
  return entry == array.entries.end() ? Integer() : entry->second;
}

bool areEqual(const Array &left, const Array &right) {
  for (size_t dimension = 0; lengthOf(left, dimension) == lengthOf(right, dimension); ++dimension)
    if (lengthOf(left, dimension) == 0)
      return left.entries == right.entries;
  return false;
}

std::variant<Array, Stop> makeArray(const Expr &creation, ArrayRef<Integer> sizes) {
  Integer count = 1;
  for (const Integer &size : sizes) {
    if (size < 0)
      return Stop{.kind = StopKind::NegativeSize, .range = creation.range, .value = size};
    if (size > 0)
      count *= size;
  }
  if (count > fromInt64(Shape::mostElements))
    return Stop{StopKind::OutOfMemory, creation.range};
  Array array;
  for (const Integer &size : sizes)
    array.lengths.push_back(toInt64(size));
  return array;
}

Array makeList(ArrayRef<Value> items) {
  Array list{.lengths = {items.size()}};
  Integer start;
  for (const Value &item : items) {
    if (const auto *row = std::get_if<Array>(&item)) {
      if (&item == &items.front())
        llvm::append_range(list.lengths, row->lengths);
      for (const auto &[position, value] : row->entries)
        list.entries.emplace(start + position, value);
      start += fromInt64(countElements(*row));
    } else {
      if (std::get<Integer>(item) != 0)
        list.entries.emplace(start, std::get<Integer>(item));
      ++start;
    }
  }
  return list;
}

std::variant<Integer, Stop> locate(const Program &program, const Expr &access, const Array &array,
                                   ArrayRef<Integer> indices) {
  if (program[access.variable].shape.isTotal)
    return indices.front();
  Integer position;
  for (auto [dimension, index] : llvm::enumerate(indices)) {
    uint64_t length = lengthOf(array, dimension);
    Integer bound = fromInt64(length);
    if (index < 0 || index >= bound)
      return Stop{.kind = StopKind::IndexOutOfRange,
                  .range = access.range,
                  .value = index,
                  .length = length};
    position = position * bound + index;
  }
  return position;
}

/// The `count`th number of SplitMix64, by Steele, Lea and Flood.
static uint64_t splitMix(uint64_t seed, uint64_t count) {
  uint64_t bits = seed + count * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

Integer choose(Choices &choices, Shape shape, const Meaning &meaning) {
  if (++choices.made <= choices.given.size()) {
    const Integer &given = choices.given[choices.made - 1];
    return shape.isTruth ? Integer(given != 0) : given;
  }
  uint64_t bits = splitMix(choices.seed, choices.made - choices.given.size());
  if (shape.isTruth)
    return static_cast<int>(bits >> 63);
  return meaning.naturals ? static_cast<int>(bits % 101) : static_cast<int>(bits % 201) - 100;
}

namespace {

struct ArrayWriter {
  const ValueWriter &out;
  const Array &array;
  Shape shape;
  uint64_t written = 0;

  void writeScalar(const Integer &value) {
    shape.isTruth ? out.truth(value != 0) : out.number(value);
    ++written;
  }

  /// Gives whether there is room for the item.
  bool beginItem(bool isFirst) const {
    if (!isFirst)
      out.punctuation(",");
    if (written >= out.mostElements)
      out.punctuation("…");
    return written < out.mostElements;
  }

  void writeEntries() {
    out.punctuation("{");
    for (const auto &[index, value] : array.entries) {
      if (!beginItem(written == 0))
        break;
      out.number(index);
      out.punctuation(":");
      writeScalar(value);
    }
    out.punctuation("}");
  }

  void writeRow(size_t dimension) {
    out.punctuation("[");
    for (uint64_t i = 0; i < lengthOf(array, dimension) && beginItem(i == 0); ++i) {
      if (dimension + 1 < shape.rank)
        writeRow(dimension + 1);
      else
        writeScalar(entryAt(array, fromInt64(written)));
    }
    // An array with an empty row has no elements, and may still be too long.
    written += lengthOf(array, dimension) == 0;
    out.punctuation("]");
  }
};

} // namespace

void ValueWriter::write(ValueRef value, Shape shape) const {
  if (const auto *scalar = llvm::dyn_cast<const Integer *>(value))
    return shape.isTruth ? truth(*scalar != 0) : number(*scalar);
  ArrayWriter writer{*this, *llvm::cast<const Array *>(value), shape};
  shape.isTotal ? writer.writeEntries() : writer.writeRow(0);
}

std::string toString(const Value &value, Shape shape) {
  std::string text;
  ValueWriter{[&](StringRef mark) { (text += mark) += mark == "," || mark == ":" ? " " : ""; },
              [&](const Integer &number) { text += number.get_str(); },
              [&](bool truth) { text += truth ? "true" : "false"; }}
      .write(refer(value), shape);
  return text;
}

} // namespace imp
