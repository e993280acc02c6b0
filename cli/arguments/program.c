/* Remembers the path of every file that it reads, so that no output of the command can overwrite
 * one. */
#include "cli/arguments/program.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "interp/config/machine_file.h"
#include "support/output_file.h"
#include "support/text_file.h"

static bool is_dash(const char *path) {
    return path != NULL && strcmp(path, "-") == 0;
}

const char *output_path(const char *path) {
    return is_dash(path) ? "/dev/stdout" : path;
}

void program_take_operands(Program *program, const char *command, Operands operands) {
    const size_t files = program->expressions.count == 0 ? 1 : 0;
    if (operands.count < files) {
        options_refuse(command, "name a program, or give one with -e");
    }
    if (operands.count_before_dashes > files) {
        options_refuse(command,
                       "'%s' would be a second program; put a program's arguments after --",
                       operands.items[files]);
    }
    program->path = files == 1 ? operands.items[0] : NULL;
    program->arguments = operands.items + files;
    program->argument_count = operands.count - files;
}

void program_take_trace_or_program(Program *program, const char *command, Operands operands) {
    if (program->expressions.count == 0 && operands.count_before_dashes != 1) {
        options_refuse(command, "give one trace or one program");
    }
    program_take_operands(program, command, operands);
    const RunOptions *options = &program->options;
    if ((options->machine_given || options->ces != 0 || options->settings.count > 0 ||
         program->argument_count > 0) &&
        program_is_trace(program)) {
        options_refuse(
            command, "a trace has its own machine and arguments; give the program to change them");
    }
}

static bool read_text(Program *program, Problem *problem) {
    const char *path = program->path;
    if (path == NULL) {
        for (size_t i = 0; i < program->expressions.count; i++) {
            buffer_format(&program->text, "%s%s", i > 0 ? "\n" : "", program->expressions.items[i]);
        }
        return true;
    }
    if (is_dash(path)) {
        return text_file_read_fd(STDIN_FILENO, "standard input", &program->text, problem);
    }
    buffer_append(&program->files_read, path, strlen(path) + 1);
    return text_file_read(path, &program->text, problem);
}

bool program_load(Program *program, Problem *problem) {
    return machine_load_noting(program->options.machine, &program->machine, &program->files_read,
                               problem) &&
           run_options_apply(&program->options, &program->machine, problem) &&
           read_text(program, problem);
}

bool program_load_for_reruns(Program *program, Problem *problem) {
    if (program->options.engine == ENGINE_NATIVE) {
        return problem_set(problem, STATUS_USAGE,
                           "the native engine counts no cycles; leave --engine out");
    }
    return program_load(program, problem);
}

/* Its first character, after any blanks and byte-order mark, in UTF-8 or UTF-16. */
static int first_character(const char *path) {
    FILE *file = fopen(path, "re");
    int byte = EOF;
    if (file != NULL) {
        do {
            byte = getc(file);
        } while (byte != EOF && (byte <= ' ' || byte > '~'));
        fclose(file);
    }
    return byte;
}

bool program_is_trace(const Program *program) {
    const char *path = program->path;
    const char *extension = path != NULL ? strrchr(path, '.') : NULL;
    if (path == NULL || is_dash(path) || (extension != NULL && strcmp(extension, ".scm") == 0)) {
        return false;
    }
    struct stat status;
    return (extension != NULL && strstr(path, ".json") == extension) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) ||
           first_character(path) == '{';
}

void program_free(Program *program) {
    buffer_free(&program->text);
    buffer_free(&program->files_read);
}

bool program_prepare_for_schedules(Program *program, Problem *problem) {
    if (program->options.engine == ENGINE_NATIVE) {
        return problem_set(problem, STATUS_USAGE, "the native engine cannot follow a schedule");
    }
    program->options.engine = ENGINE_SINGLE;
    schedule_prepare_machine(&program->machine, buffer_text(&program->text), program->text.length);
    return true;
}

bool program_check_output(const Program *program, const char *option, const char *path,
                          Problem *problem) {
    if (path == NULL) {
        return true;
    }
    if (output_file_overwrites(path, "/dev/stdin")) {
        return problem_set(problem, STATUS_USAGE, "%s %s would overwrite standard input", option,
                           path);
    }
    const Buffer *inputs = &program->files_read;
    for (size_t at = 0; at < inputs->length; at += strlen(inputs->bytes + at) + 1) {
        if (output_file_overwrites(path, inputs->bytes + at)) {
            return problem_set(problem, STATUS_USAGE,
                               "%s %s would overwrite %s, which this run reads", option, path,
                               inputs->bytes + at);
        }
    }
    return output_file_check(path, problem);
}

RunRequest program_request(const Program *program) {
    RunRequest request = run_options_request(&program->options, &program->machine);
    request.name = program->path == NULL ? "-e" : program->path;
    request.text = buffer_text(&program->text);
    request.text_length = program->text.length;
    request.arguments = program->arguments;
    request.argument_count = program->argument_count;
    return request;
}
