#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/unit/support/sim_rig.h"

#define MIB ((size_t)1 << 20)

static Problem problem;

static bool is_backed(char *address) {
    unsigned char resident = 0;
    assert_int_equal(mincore(address, 1, &resident), 0);
    return (resident & 1) != 0;
}

static void regions_are_aligned_zeroed_and_sparse(void **state) {
    (void)state;
    /* More than any /dev/shm holds. */
    const size_t huge = 1024 * 1024 * MIB;
    Arena *arena = arena_create((ArenaSize){.region_bytes = huge + 1}, SIZE_MAX, &problem);
    assert_non_null(arena);
    char *first = arena_reserve(arena, 1);
    char *second = arena_reserve(arena, huge);
    assert_int_equal((uintptr_t)first % 65536, 0);
    assert_ptr_equal(second, first + 65536);
    assert_true(arena_commit(arena, second + huge - 100, 100, &problem));
    assert_int_equal(second[huge - 1], 0);
    assert_false(is_backed(second));
    assert_null(arena_reserve(arena, huge));
    arena_destroy(arena);
}

static void blocks_of_every_size_are_disjoint(void **state) {
    (void)state;
    enum {
        COUNT = 200
    };
    Arena *arena = arena_create((ArenaSize){.pool_bytes = 256 * MIB}, SIZE_MAX, &problem);
    unsigned char *blocks[COUNT];
    size_t sizes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        sizes[i] = i == 0 ? 1 : sizes[i - 1] + sizes[i - 1] / 20 + 1;
        blocks[i] = arena_allocate(arena, sizes[i], &problem);
        assert_non_null(blocks[i]);
        assert_int_equal((uintptr_t)blocks[i] % 16, 0);
        memset(blocks[i], (int)i, sizes[i]);
    }
    for (size_t i = 0; i < COUNT; i++) {
        assert_int_equal(blocks[i][0], i);
        assert_int_equal(blocks[i][sizes[i] - 1], i);
        arena_free(arena, blocks[i], sizes[i]);
        assert_ptr_equal(arena_allocate(arena, sizes[i], &problem), blocks[i]);
    }
    arena_destroy(arena);
}

static void a_big_block_gives_its_pages_back(void **state) {
    (void)state;
    Arena *arena = arena_create((ArenaSize){.pool_bytes = 8 * MIB}, SIZE_MAX, &problem);
    char *block = arena_allocate(arena, 4 * MIB, &problem);
    memset(block, 1, 4 * MIB);
    assert_true(is_backed(block + 3 * MIB));
    arena_free(arena, block, 4 * MIB);
    assert_false(is_backed(block + 3 * MIB));
    assert_ptr_equal(arena_allocate(arena, 4 * MIB, &problem), block);
    arena_destroy(arena);
}

static void a_full_pool_is_a_limit(void **state) {
    (void)state;
    Arena *arena = arena_create((ArenaSize){.pool_bytes = MIB}, SIZE_MAX, &problem);
    assert_null(arena_allocate(arena, SIZE_MAX, &problem));
    assert_non_null(arena_allocate(arena, MIB / 2, &problem));
    size_t count = 0;
    while (arena_allocate(arena, 256, &problem) != NULL) {
        count++;
    }
    assert_int_equal(count, MIB / 2 / 256);
    assert_int_equal(problem.status, STATUS_LIMIT);
    arena_destroy(arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_are_aligned_zeroed_and_sparse),
        cmocka_unit_test(blocks_of_every_size_are_disjoint),
        cmocka_unit_test(a_big_block_gives_its_pages_back),
        cmocka_unit_test(a_full_pool_is_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
