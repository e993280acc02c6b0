/* Hints to the C compiler, for the few paths whose speed matters. */
#pragma once

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Keeps a function out of line, so that the fast path which calls it need save no registers. */
#define SLOW_PATH __attribute__((noinline))

/* For a part of a fast path that must not be left as a call. */
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif
