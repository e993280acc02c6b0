# Turns the output of `paisim COMMAND --help` into roff. cli/arguments/options.c decides its layout.

# Keeps dashes and quotes as they are typed, so that a command can be copied from the page.
function escape(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

# Lines are either filled into paragraphs or kept as they are.
function fill(wanted) {
    if (wanted != filling) {
        print wanted ? ".fi" : ".nf"
    }
    filling = wanted
}

BEGIN {
    part = "usage"
    filling = 1
}

/^$/ {
    if (part == "usage") {
        part = "description"
    }
    new_paragraph = 1
    next
}

/^(Options|Examples):$/ {
    part = substr($0, 1, length($0) - 1)
    new_paragraph = 0
    fill(1)
    print ".SS " part
    next
}

new_paragraph {
    print ".PP"
    new_paragraph = 0
}

part == "usage" {
    sub(/^(Usage:)? +/, "")
    fill(0)
    print "\\fB" escape($0) "\\fR"
    next
}

part == "Options" && match($0, /^  (-.,|   ) --[^ ]+( [A-Z][^ ]*)?/) {
    option = substr($0, 1, RLENGTH)
    $0 = substr($0, RLENGTH + 1)
    sub(/^ +/, "", option)
    print ".TP"
    print "\\fB" escape(option) "\\fR"
}

{
    if (part != "description") {
        sub(/^ +/, "")
    }
    fill(part != "Examples" && $0 !~ /^ /)
    print escape($0)
}

END {
    fill(1)
}
