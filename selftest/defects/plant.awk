# awk -f plant.awk planted/*.txt MODEL-FILES... >planted-model.c
#
# Writes the model with every defect in it, each behind a test of its name, and the table of defects.
# So one compilation serves them all, and the model's own source holds none. README.md has the format.

function die(where, why) {
	print where ": " why | "cat >&2"
	failed = 1
	exit 1
}

function rest_of_line(    text) {
	text = $0
	sub(/^[ \t]*[^ \t]+[ \t]+/, "", text)
	return text
}

function quoted(text) {
	gsub(/"/, "'", text)
	return "\"" text "\""
}

function read_edit(    text, colon, arrow) {
	text = rest_of_line()
	colon = index(text, ": ")
	arrow = index(text, " ==> ")
	if (!colon || arrow < colon)
		die(FILENAME ":" FNR, "expected: in FUNCTION: OLD ==> NEW")
	edits++
	edit_defect[edits] = name[defects]
	edit_where[edits] = FILENAME ":" FNR
	edit_function[edits] = substr(text, 1, colon - 1)
	edit_old[edits] = substr(text, colon + 2, arrow - colon - 2)
	edit_new[edits] = substr(text, arrow + 5)
}

function read_defect_line(    i) {
	if ($1 == "defect" || $1 == "variant") {
		name[++defects] = substr($2, 1, length($2) - 1)
		conforms[defects] = $1 == "variant" ? "true" : "false"
		on_host[defects] = "false"
		description[defects] = substr($0, index($0, ": ") + 2)
		if (seen[name[defects]]++)
			die(FILENAME ":" FNR, "this name is taken")
	} else if ($1 == "caught-by" || $1 == "run-with") {
		arguments[defects] = arguments[defects] " " rest_of_line()
	} else if ($1 == "like" || $1 == "warned-by" || $1 == "failed-by") {
		lists[defects, $1] = lists[defects, $1] " " rest_of_line()
		for (i = 2; $1 == "like" && i <= NF; i++)
			borrowed[$i] = FILENAME ":" FNR
	} else if ($1 == "explore") {
		sequences[defects] = $2
	} else if ($1 == "around") {
		on_host[defects] = $2 == "host" ? "true" : "false"
	} else if ($1 == "in") {
		read_edit()
	} else {
		die(FILENAME ":" FNR, "unknown word " $1)
	}
}

# Edits of one line may nest: the longer opens first and closes last.
function plant_in(line,    e, at, length_of, opens, closes, order, count, i, j, out) {
	for (e = 1; e <= edits; e++) {
		if (edit_function[e] != current || !(at = index(line, edit_old[e])))
			continue
		length_of[e] = length(edit_old[e])
		if (found[e]++ || index(substr(line, at + length_of[e]), edit_old[e]))
			die(edit_where[e], "the text is in " current " more than once")
		for (i = ++count; i > 1 && length_of[order[i - 1]] < length_of[e]; i--)
			order[i] = order[i - 1]
		order[i] = e
	}
	for (i = 1; i <= count; i++) {
		e = order[i]
		at = index(line, edit_old[e])
		j = at + length_of[e] - 1
		if (edit_old[e] ~ /;$/) {
			opens[at] = opens[at] "{ if (planted_in_model(\"" edit_defect[e] "\")) { " edit_new[e] " } else { "
			closes[j] = " } }" closes[j]
		} else {
			opens[at] = opens[at] "(planted_in_model(\"" edit_defect[e] "\") ? (" edit_new[e] ") : ("
			closes[j] = "))" closes[j]
		}
	}
	if (!count)
		return line
	for (i = 1; i <= length(line); i++)
		out = out opens[i] substr(line, i, 1) closes[i]
	return out
}

BEGIN { print "#include \"selftest/defects/planted.h\"" }

FILENAME ~ /\.txt$/ {
	if (NF > 0 && $1 !~ /^#/)
		read_defect_line()
	next
}

/^[a-z].*\(/ {
	current = substr($0, 1, index($0, "(") - 1)
	sub(/.*[ *]/, "", current)
	print
	next
}

{ print plant_in($0) }

END {
	if (failed)
		exit 1
	for (e = 1; e <= edits; e++)
		if (!found[e])
			die(edit_where[e], "the model has no such text in " edit_function[e])
	for (other in borrowed)
		if (!(other in seen))
			die(borrowed[other], "there is no " other)
	print "const struct defect defects[] = {"
	for (d = 1; d <= defects; d++)
		print "\t{" quoted(name[d]) ", " quoted(description[d]) ", " \
		    quoted(substr(arguments[d], 2)) ", " conforms[d] ", " on_host[d] ", " \
		    quoted(lists[d, "like"]) ", " quoted(lists[d, "warned-by"]) ", " \
		    quoted(lists[d, "failed-by"]) ", " (sequences[d] + 0) "},"
	print "\t{0},\n};"
}
