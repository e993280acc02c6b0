/* A Buffer used as a growing array of one type. Pushing may move the elements. */
#pragma once

#include "support/buffer.h"

#define STACK_COUNT(buffer, Type) ((buffer)->length / sizeof(Type))
#define STACK_AT(buffer, Type, index) ((Type *)(void *)(buffer)->bytes + (index))
#define STACK_TOP(buffer, Type) STACK_AT(buffer, Type, STACK_COUNT(buffer, Type) - 1)
#define STACK_POP(buffer, Type) ((buffer)->length -= sizeof(Type))

/* The last arguments are the element's initialisers. */
#define STACK_PUSH(buffer, Type, ...) buffer_append(buffer, &(Type){__VA_ARGS__}, sizeof(Type))
