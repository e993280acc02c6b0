# The scales of axes. Each function takes what the chart would do, and prefers the user's choice.

low_end(usual) = exists("chosen_low") ? chosen_low : usual
high_end(usual) = exists("chosen_high") ? chosen_high : usual
log_x(usual) = exists("chosen_log_x") ? chosen_log_x : usual
log_y(usual) = exists("chosen_log_y") ? chosen_log_y : usual && low_end(1) > 0 && high_end(1) > 0
# In print the tics must say it, for want of room.
log_note(is_log) = is_log && !sized ? " (log scale)" : ""

# Numbers as tics show them, such as 150M.
digits(v) = sprintf("%.12g", v)
prefixed(v) = \
    abs(v) >= 1e15 || abs(v) < 1e3 ? digits(v) : abs(v) >= 1e12 ? digits(v / 1e12) . "T" : \
              abs(v) >= 1e9 ? digits(v / 1e9) . "G" : abs(v) >= 1e6 ? digits(v / 1e6) . "M" : \
              digits(v / 1e3) . "k"
decade(x) = 10.**floor(log10(x) + 1e-9)
tiny(v) = sprintf("%.6ge%d", v / decade(abs(v)), floor(log10(abs(v)) + 1e-9))
# `top` is the largest number on the axis.
tic_text(v, top) = v != 0 && abs(v) < 0.000999 ? tiny(v) : top < 1e4 ? digits(v) : prefixed(v)
brief(v) = tic_text(v, abs(v))

# Steps of 1, 2 or 5 times a power of ten, or else of a power of two.
round_step(x) = decade(x) * (x > 5 * decade(x) ? 10 : x > 2 * decade(x) ? 5 : x > decade(x) ? 2 : 1)
binary_step(x) = 2.**ceil(log(x) / log(2))

# These give commands, for `eval`, that add tics to an axis. `unit` follows each number.
tic(axis, v, top, unit) = \
    sprintf("set %stics add ('%s%s' %.15e); ", axis, tic_text(v, top), unit, v)
tics_from(axis, i, step, low, high, unit) = i * step > high + step * 1e-6 ? "" : \
    tic(axis, i * step, larger(high, -low), unit) . tics_from(axis, i + 1, step, low, high, unit)
even_tics(axis, low, high, step, unit) = \
    tics_from(axis, ceil(low / step - 1e-6), step, low, high, unit)
power_tics(axis, v, factor, high, unit) = v > high * 1.000001 ? "" : \
    tic(axis, v, high, unit) . power_tics(axis, v * factor, factor, high, unit)
spaced_powers(axis, first, low, high, factor, unit) = power_tics(axis, \
    first * factor**ceil(log(low / first) / log(factor) - 1e-6), factor, high, unit)
# At most about `room` powers of the base. A short axis gets 2 and 5 too, or else even steps.
log_tics(axis, low, high, base, room, unit) = \
    high < (base == 2 ? 3 : 5) * low \
        ? even_tics(axis, low, high, round_step(high * log(high / low) / room), unit) : \
    spaced_powers(axis, 1., low, high, real(base)**ceil(log(high / low) / log(base) / room), \
        unit) . \
    (base == 10 && log(high / low) / log(2) <= room \
        ? spaced_powers(axis, 2., low, high, 10., unit) \
            . spaced_powers(axis, 5., low, high, 10., unit) \
        : "")

# `eval y_axis(low, high, base)` sets the vertical range, scale and tics. The base of a linear axis
# is 0, or 1 if it counts CEs and so steps by powers of two. The axis is `axis_height` long.
if (!exists("tic_unit")) { tic_unit = "" }
y_room(base) = larger(2, smaller(10, axis_height / line_height / (base > 1 ? 1.1 : 1.5)))
y_scale(low, high, base) = high - low <= 1e-9 * abs(high) \
    ? refuse(sprintf("the vertical range would be from %g to %g; give both its ends", low, \
        high)) : \
    sprintf("unset logscale y; set yrange [%.15e:%.15e]; set ytics (); ", low, high) . \
    (base > 1 ? "set logscale y; unset mytics; " \
        . log_tics("y", low, high, base, y_room(base), tic_unit) : \
     even_tics("y", low, high, base == 1 && high - low > 2.5 \
         ? larger(1, binary_step((high - low) / y_room(0))) \
             : round_step((high - low) / y_room(0)), tic_unit))
y_axis(low, high, base) = y_scale(real(low_end(low)), real(high_end(high)), base)
