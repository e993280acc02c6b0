# Cuts the language tests into files in seeds/, of at most `most` bytes each: a test's first forms,
# and each case of its `check`s.
function save(text, path) {
    if (text != "" && length(text) <= most) {
        path = "seeds/" ++count
        printf "%s", text >path
        close(path)
    }
}

function end_form() {
    if (!in_check && length(seed form) <= most) {
        seed = seed form
    } else if (in_check) {
        if (gsub(/\(/, "(", form) < gsub(/\)/, ")", form)) {
            sub(/\)\n$/, "\n", form)
        }
        save(form)
    }
    form = ""
}

function end_test() {
    end_form()
    save(seed)
    seed = ""
}

FNR == 1 { end_test() }
/^ *;/ || /checks\.inc/ || NF == 0 { next }
/^\(/ || (in_check && /^       \(/) { end_form() }
/^\(/ { in_check = sub(/^\(check /, "") }
{
    sub(/^ +/, " ")
    form = form $0 "\n"
}
END { end_test() }
