#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace lithogen {

// Computes, incrementally, the SHA-256 that identifies an artifact's contents.
class Checksum {
 public:
  Checksum();

  void Add(std::string_view bytes);
  // Returns the digest in lower-case hexadecimal. Call it only once.
  std::string Finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> state_;
};

std::string Sha256(std::string_view bytes);

}  // namespace lithogen
