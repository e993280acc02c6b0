/* FNV-1a: for each byte, XOR it in and multiply by the prime. The constants are the standard ones.
 */
#include "experiments/plan/digest.h"

#include <inttypes.h>

#include "support/buffer.h"

__extension__ typedef unsigned __int128 Hash;

Digest digest_bytes(const char *bytes, size_t length) {
    const Hash prime = ((Hash)1 << 88) + 0x13b;
    Hash hash = ((Hash)0x6c62272e07bb0142 << 64) + 0x62b821756295c58d;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (uint8_t)bytes[i]) * prime;
    }
    Digest digest;
    snprintf(digest.text, sizeof digest.text, "%016" PRIx64 "%016" PRIx64, (uint64_t)(hash >> 64),
             (uint64_t)hash);
    return digest;
}

static int append_piece(const char *bytes, size_t length, void *text) {
    buffer_append(text, bytes, length);
    return 0;
}

Digest digest_json(json_t *value) {
    Buffer text = {0};
    json_dump_callback(value, append_piece, &text, JSON_COMPACT | JSON_ENCODE_ANY);
    const Digest digest = digest_bytes(text.bytes, text.length);
    buffer_free(&text);
    json_decref(value);
    return digest;
}
