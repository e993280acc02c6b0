/* Empties the branches that a constant test rules out, as in (if #f ...). What they mention would
 * otherwise enlarge closures and put variables in boxes. The tests themselves stay, and are paid
 * for. */
#pragma once

#include "interp/syntax/ast.h"

void prune_dead_branches(Node *node);
