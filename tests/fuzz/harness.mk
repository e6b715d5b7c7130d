# Builds the harness into $(FOLDER). Run from the project's root, by scripts/fuzz.
sanitize := -fsanitize=address,undefined -fno-sanitize-recover=all
flags := -std=c11 -D_DEFAULT_SOURCE -O1 -gline-tables-only -pthread -Iinclude -Isrc -Itests $(sanitize)
sources := $(shell find $(wildcard $(addprefix src/,base term graph io proof model encode formula format)) -name '*.c')
objects := $(sources:%.c=$(FOLDER)/%.o)

$(FOLDER)/readers: $(FOLDER)/tests/fuzz/readers.o $(FOLDER)/library.a
	clang $(flags) -fsanitize=fuzzer -o $@ $^ -lgmp -lz -llzma -lbz2 -lm

$(FOLDER)/library.a: $(objects)
	rm -f $@
	ar rcs $@ $^

# Only the readers and writers guide the fuzzer. Tracing their comparisons would take a third of the
# time, and the dictionary has the keywords.
$(FOLDER)/src/io/%.o $(FOLDER)/src/formula/%.o $(FOLDER)/src/format/%.o: \
  flags += -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp

$(FOLDER)/%.o: %.c
	mkdir -p $(@D)
	clang $(flags) -MMD -MP -c $< -o $@

-include $(objects:.o=.d) $(FOLDER)/tests/fuzz/readers.d
