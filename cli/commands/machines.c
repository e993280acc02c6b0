/* paisim machines: lists the shipped machines, explains their keys, or prints one as JSON. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "interp/config/machine_file.h"
#include "interp/config/machine_keys.h"
#include "interp/config/machine_schema.h"
#include "support/json_file.h"
#include "support/words.h"

static bool list_machines(Problem *problem) {
    Buffer names = {0};
    Buffer name = {0};
    machine_shipped_names(&names);
    bool ok = true;
    for (int i = 0; ok && choices_name(buffer_text(&names), i, &name); i++) {
        Machine machine;
        ok = machine_load(buffer_text(&name), &machine, problem);
        if (ok) {
            printf("%-14s %3" PRId64 " CEs  %s\n", buffer_text(&name), machine.hardware.processors,
                   machine.hardware.description);
        }
        buffer_clear(&name);
    }
    buffer_free(&name);
    buffer_free(&names);
    return ok;
}

static void list_keys(void) {
    Buffer text = {0};
    for (size_t i = 0; i < machine_key_count; i++) {
        const MachineKey *key = &machine_keys[i];
        buffer_format(&text, "%s\n    %s.\n    Takes ", key->name, key->meaning);
        machine_key_describe(key, &text);
        if (strcmp(key->name, "name") == 0) {
            buffer_append_text(&text, "; by default the file's name\n");
            continue;
        }
        buffer_append_text(&text, "; by default ");
        json_t *value = machine_key_get(key, &machine_defaults);
        json_file_format(value, &text);
        json_decref(value);
    }
    printf("extends\n"
           "    The machine whose values replace the defaults below.\n"
           "    Takes a shipped machine's name, or a path from this file's folder\n%s",
           buffer_text(&text));
    buffer_free(&text);
}

static void print_and_release(json_t *object) {
    Buffer text = {0};
    json_file_format(object, &text);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(object);
}

static bool print_machine(const RunOptions *options, Problem *problem) {
    Machine machine;
    if (!run_options_machine(options, &machine, problem)) {
        return false;
    }
    print_and_release(machine_to_json(&machine));
    return true;
}

int command_machines(int argc, char **argv) {
    RunOptions run = run_options_default(ENGINE_SINGLE);
    bool keys = false;
    bool schema = false;
    const Option options[] = {
        {"keys", 0, NULL, "Explain every key of a machine file", .flag = &keys},
        {"schema", 0, NULL, "Print the JSON Schema of machine files, for editors", .flag = &schema},
        {"set", 0, "KEY=VALUE", "Change a key before printing; may be repeated",
         .list = &run.settings},
        {0},
    };
    const Syntax syntax = {
        .usage = "[NAME|FILE [--set KEY=VALUE]...]\n"
                 "--keys\n"
                 "--schema",
        .description =
            "Lists the shipped machines, or prints one machine as JSON with every key filled in.\n"
            "A machine file of your own needs only the keys that differ:\n\n"
            "  {\"extends\": \"alliant-fx80\", \"processors\": 16, \"memory\": "
            "{\"latency_cycles\": 8}}",
        .examples = "paisim machines\n"
                    "paisim machines alliant-fx80 --set name=wide --set processors=32 > wide.json",
        .options = options,
    };
    Operands operands = options_parse(&syntax, argc, argv);
    if (operands.count + keys + schema > 1) {
        options_refuse(argv[0], "give one machine, or --keys, or --schema, or nothing");
    }
    if (operands.count == 0 && run.settings.count > 0) {
        options_refuse(argv[0], "--set needs a machine to change");
    }

    Problem problem;
    bool ok = true;
    if (keys) {
        list_keys();
    } else if (schema) {
        print_and_release(machine_schema());
    } else if (operands.count == 0) {
        ok = list_machines(&problem);
    } else {
        run.machine = operands.items[0];
        ok = print_machine(&run, &problem);
    }
    return ok ? STATUS_OK : command_fail(&problem);
}
