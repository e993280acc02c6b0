/* A wide encoding is recognised by its byte-order mark, or by the zero bytes of a first ASCII
 * character, and iconv converts it. Anything else is taken as UTF-8. */
#include "support/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <unistd.h>

#include "support/memory.h"

enum {
    MAX_TEXT_BYTES = 64 << 20,
    CHUNK_BYTES = 16384,
    DOS_END_OF_FILE = 0x1a,
};

typedef struct {
    const char *name;
    const char *mark;
    /* Without a mark: which bytes of a first ASCII character are zero ('0') and which is not. */
    const char *shape;
} WideEncoding;

/* UTF-32 comes first, because its little-endian forms begin like those of UTF-16. */
static const WideEncoding wide_encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", "x000"},
    {"UTF-32BE", "\0\0\xfe\xff", "000x"},
    {"UTF-16LE", "\xff\xfe", "x0"},
    {"UTF-16BE", "\xfe\xff", "0x"},
};

static bool starts_in(const WideEncoding *encoding, const Buffer *raw) {
    size_t width = strlen(encoding->shape);
    if (raw->length < width) {
        return false;
    }
    bool has_shape = true;
    for (size_t i = 0; i < width; i++) {
        has_shape = has_shape && (raw->bytes[i] == 0) == (encoding->shape[i] == '0');
    }
    return has_shape || memcmp(raw->bytes, encoding->mark, width) == 0;
}

/* Drops the byte-order mark and DOS's end-of-file mark, and turns CRLF and CR into LF. */
static void normalise(Buffer *text) {
    size_t from = 0;
    while (strncmp(text->bytes + from, "\xef\xbb\xbf", 3) == 0) {
        from += 3;
    }
    size_t length = 0;
    for (; from < text->length; from++) {
        if (text->bytes[from] != '\r') {
            text->bytes[length++] = text->bytes[from];
        } else if (text->bytes[from + 1] != '\n') {
            text->bytes[length++] = '\n';
        }
    }
    if (length > 0 && text->bytes[length - 1] == DOS_END_OF_FILE) {
        length--;
    }
    text->bytes[length] = '\0';
    text->length = length;
}

static size_t last_line_number(const Buffer *text) {
    size_t line = 1;
    for (size_t i = 0; i < text->length; i++) {
        line += text->bytes[i] == '\n';
    }
    return line;
}

static bool convert(const char *encoding, const char *name, Buffer *text, Problem *problem) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) {
        return problem_set(problem, STATUS_USAGE, "%s: this host cannot read %s; save it as UTF-8",
                           name, encoding);
    }
    Buffer raw = *text;
    *text = (Buffer){0};
    char *in = raw.bytes;
    size_t left = raw.length;
    bool valid = true;
    while (valid && left > 0) {
        char chunk[CHUNK_BYTES];
        char *out = chunk;
        size_t room = sizeof chunk;
        valid = iconv(converter, &in, &left, &out, &room) != (size_t)-1 || errno == E2BIG;
        buffer_append(text, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    buffer_free(&raw);
    return valid || problem_set(problem, STATUS_USAGE,
                                "%s:%zu: the file starts as %s but is not valid here; save it as "
                                "UTF-8",
                                name, last_line_number(text), encoding);
}

int read_to_end(int fd, Buffer *bytes, size_t max_length) {
    while (bytes->length <= max_length) {
        char chunk[CHUNK_BYTES];
        const ssize_t count = read(fd, chunk, sizeof chunk);
        if (count > 0) {
            buffer_append(bytes, chunk, (size_t)count);
        } else if (count == 0 || errno != EINTR) {
            return count == 0 ? 0 : errno;
        }
    }
    return EFBIG;
}

bool text_file_decode(const char *name, Buffer *text, Problem *problem) {
    if (text->length > MAX_TEXT_BYTES) {
        return problem_set(problem, STATUS_USAGE, "cannot read %s: it is larger than %d MB", name,
                           MAX_TEXT_BYTES >> 20);
    }
    for (size_t i = 0; i < COUNT_OF(wide_encodings); i++) {
        if (starts_in(&wide_encodings[i], text)) {
            if (!convert(wide_encodings[i].name, name, text, problem)) {
                return false;
            }
            break;
        }
    }
    normalise(text);
    return true;
}

bool text_file_read_fd(int fd, const char *name, Buffer *text, Problem *problem) {
    buffer_clear(text);
    buffer_append_text(text, "");
    const int error = read_to_end(fd, text, MAX_TEXT_BYTES);
    if (error != 0 && error != EFBIG) {
        return problem_set(problem, STATUS_USAGE, "cannot read %s: %s", name, strerror(error));
    }
    return text_file_decode(name, text, problem);
}

bool text_file_read(const char *path, Buffer *text, Problem *problem) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return problem_set(problem, STATUS_USAGE, "cannot read %s: %s", path, strerror(errno));
    }
    bool ok = text_file_read_fd(fd, path, text, problem);
    close(fd);
    return ok;
}
