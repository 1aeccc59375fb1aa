# Lets make work in a new clone: it has ./bootstrap do the set-up, then hands the goal on.
# Once ./configure has been run here, there is a Makefile and this file steps aside.

ifneq ($(wildcard Makefile),)
include Makefile
else

GOALS := $(or $(MAKECMDGOALS),all)
CLEANING := $(filter %clean,$(GOALS))
PREREQUISITE := $(if $(filter check% mutants explore-defects distcheck,$(GOALS)),check-programs,all)

.PHONY: $(GOALS) hand-on
$(GOALS): hand-on
	@:

hand-on:
ifeq ($(CLEANING),$(GOALS))
	@test ! -f build/Makefile || $(MAKE) --no-print-directory -C build $(GOALS)
else
	@./bootstrap build $(PREREQUISITE) >/dev/null
	@$(MAKE) -s --no-print-directory -C build $(GOALS)
endif

endif
