# Measures and wraps text, and refuses a chart. Lengths are in points.

larger(a, b) = a > b ? a : b
smaller(a, b) = a < b ? a : b

# `eval refuse("why")` ends the script. paisim reports the status 2 as the user's mistake.
refuse(why) = "set print; print '" . why . "'; exit status 2"

# A chart of a chosen size is for print, and all its text has one size.
sized = exists("chosen_width")
font_size(usual) = sized ? 8 : usual
typeface(usual) = sprintf("Helvetica,%d", font_size(usual))
line_height = sized ? 10. : 13.

# gnuplot cannot measure text, so this is an estimate that errs on the wide side.
letter_ems(c) = strstrt("fijlrt .,:/-()'", c) ? 0.38 : strstrt("mwMW%", c) ? 1 : \
                strstrt("abcdeghknopqsuvxyz0123456789_µ", c) ? 0.64 : \
                strstrt("ABCDEFGHIJKLNOPQRSTUVXYZ", c) ? 0.75 : 1
text_length(text) = font_size(11) * (sum [letter = 1:strlen(text)] letter_ems(text[letter:letter]))

# Lines break at spaces. A word that is longer than the room has a line of its own.
# gnuplot limits the depth of recursion, and so the length of the text.
most_letters = 200
first_word(text) = strstrt(text, " ") ? text[1:strstrt(text, " ")] : text
other_words(text) = text[strlen(first_word(text)) + 1:*]
trimmed_length(text) = text_length(trim(text))
wrap_after(line, rest, room) = rest eq "" ? line : \
    line eq "" || trimmed_length(line . first_word(rest)) <= room \
        ? wrap_after(line . first_word(rest), other_words(rest), room) \
        : trim(line) . "\n" . wrap_after("", rest, room)
wrapped(text, room) = sized ? wrap_after("", text[1:most_letters], room) : text
longest_word(text) = text eq "" ? 0 : \
    larger(trimmed_length(first_word(text)), longest_word(other_words(text[1:most_letters])))
line_count(text) = \
    text eq "" ? 0 : 1 + (sum [letter = 1:strlen(text)] (text[letter:letter] eq "\n"))
# An SVG sets the lines of one label 1.5 ems apart.
block_height(lines) = lines > 0 ? line_height + 1.5 * font_size(11) * (lines - 1) : 0
