// Names and values of any bytes leave every kind of file readable.
#include <meniscus/io.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/picture.hpp>

#include "tests/io/fixtures.hpp"

#include <set>

using namespace fixtures;

namespace {

Parameters awkward_parameters() {
  return {{"two\nlines", "a\r\nb"},    {"\u03c3", "\u00b5m"},       {"caf\u00e9", "1"},
          {"caf\xe9", "\xff"},         {std::string(90, 'n'), "2"}, {std::string(91, 'n'), "3"},
          {" spaced  out ", "<\"&\">"}};
}

}  // namespace

TEST_CASE("bytes that are not UTF-8 are escaped, and characters are kept") {
  CHECK(detail::as_utf8("a\n\u00e9\u20ac\U0001F4A7") == "a\n\u00e9\u20ac\U0001F4A7");
  // Overlong, a surrogate, beyond U+10FFFF, cut short, and a continuation alone.
  CHECK(detail::as_utf8("\xC0\xAF") == R"(\xC0\xAF)");
  CHECK(detail::as_utf8("\xED\xA0\x80") == R"(\xED\xA0\x80)");
  CHECK(detail::as_utf8("\xF4\x90\x80\x80") == R"(\xF4\x90\x80\x80)");
  CHECK(detail::as_utf8("\xE2\x82!\x80") == R"(\xE2\x82!\x80)");
  CHECK(detail::as_utf8({"a\0b", 3}) == R"(a\x00b)");
}

TEST_CASE("a parameter takes one comment line of a profile") {
  const Folder folder;
  write_csv(simulation_of({.parameters = awkward_parameters()}), folder / "a.csv");
  const std::string csv = contents(folder / "a.csv");
  CHECK(has(csv, "\n# two\\x0Alines = a\\x0D\\x0Ab\n"));
  CHECK(has(csv, "\n# caf\\xE9 = \\xFF\n"));
  CHECK(has(csv, "\n# \u03c3 = \u00b5m\n"));
}

TEST_CASE("the XML of fields and series is UTF-8, and names files that exist") {
  const Folder folder;
  VtkSeries(folder / "caf\xe9.pvd").write(simulation_of({.parameters = awkward_parameters()}));
  CHECK(has(contents(folder / "caf\xe9.pvd"), R"(file="caf%E9_00000000.vti")"));
  const std::string image = contents(folder / "caf%E9_00000000.vti");
  CHECK(has(image, R"(Name="caf\xE9")"));
  CHECK(has(image, R"(Name="two\x0Alines")"));
  CHECK(has(image, "Name=\"\u03c3\""));
}

TEST_CASE("a picture's keywords are Latin-1 and distinct, with the full name beside them") {
  const Folder folder;
  write_picture(simulation_of({.parameters = awkward_parameters()}), folder / "a.png");
  const std::string png = contents(folder / "a.png");
  // An iTXt chunk has its keyword, two zero flags, a language, the translated keyword and the text.
  const std::string between(4, '\0');
  CHECK(has(png, "iTXtcaf\xe9" + between + "caf\u00e9" + '\0' + "1"));
  CHECK(has(png, R"(iTXt\xCF\x83)" + between + "\u03c3" + '\0' + "\u00b5m"));
  std::set<std::string> keywords;
  for (auto at = png.find("iTXt"); at != std::string::npos; at = png.find("iTXt", at + 1))
    keywords.emplace(&png[at + 4]);
  CHECK(keywords.size() == awkward_parameters().size() + 2);  // with steps and range
}

TEST_CASE("a checkpoint keeps every byte of its texts, and calls only UTF-8 by that name") {
  const Folder folder;
  write_checkpoint(simulation_of({}), folder / "a.h5", awkward_parameters());
  CHECK(Checkpoint(folder / "a.h5").notes() == awkward_parameters());

  using detail::hdf5::Handle;
  const Handle file(H5Fopen((folder / "a.h5").c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  for (const auto& [name, encoding] :
       {std::pair{"\u03c3", H5T_CSET_UTF8}, std::pair{"caf\xe9", H5T_CSET_ASCII}}) {
    const Handle attribute(H5Aopen(detail::hdf5::open(file, "notes"), name, H5P_DEFAULT));
    H5A_info_t about_name{};
    H5Aget_info(attribute, &about_name);
    CHECK(about_name.cset == encoding);
    CHECK(H5Tget_cset(Handle(H5Aget_type(attribute))) == encoding);
  }
}
