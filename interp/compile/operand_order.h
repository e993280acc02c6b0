/* The machine key compiler.operand_order. The code generator always works from left to right, so
 * the other order is a rewrite of the tree:
 *
 *     (f (g) (h))                =>  (let ((b (h)) (a (g))) (f a b))
 *     (let ((x (g)) (y (h))) e)  =>  (let ((y (h)) (x (g))) e)
 *
 * The variables that it adds have no price, so both orders cost the same steps. */
#pragma once

#include "interp/syntax/expander.h"

/* Makes the calls and lets in the tree evaluate their operands from right to left, and an operator
 * last. Call it before `analyse`. */
void reverse_operands(Expander *ex, Node *node);
