#include "experiments/plan/digest.h"

#include <inttypes.h>

#include "support/buffer.h"

__extension__ typedef unsigned __int128 Hash;

json_t *digest_bytes(const char *bytes, size_t length) {
    const Hash prime = ((Hash)1 << 88) + 0x13b;
    Hash hash = ((Hash)0x6c62272e07bb0142 << 64) + 0x62b821756295c58d;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (uint8_t)bytes[i]) * prime;
    }
    return json_sprintf("%016" PRIx64 "%016" PRIx64, (uint64_t)(hash >> 64), (uint64_t)hash);
}

static int append_piece(const char *bytes, size_t length, void *text) {
    buffer_append(text, bytes, length);
    return 0;
}

json_t *digest_json(const json_t *value) {
    Buffer text = {0};
    json_dump_callback(value, append_piece, &text, JSON_COMPACT | JSON_ENCODE_ANY);
    json_t *digest = digest_bytes(text.bytes, text.length);
    buffer_free(&text);
    return digest;
}
