# Prints the module `program`, and then all that it may call, directly or not.
# It reads the names of modules, and looks for the Entries and Calls lines in the first comment of each one's C.
{
    file = $0 ".c"
    while ((getline line < file) > 0 && line !~ /\*\//) {
        count = split(line, words, " ")
        for (i = 3; i <= count; i++)
            if (words[2] == "Calls:") calls[$0] = calls[$0] " " words[i]
            # Where several modules have an entry, the one that is named after it wins.
            else if (words[2] == "Entries:" && (!(words[i] in owner) || words[i] == toupper($0))) owner[words[i]] = $0
        if (words[2] == "Entries:" && $0 == program) for (i = 3; i <= count; i++) own[words[i]] = 1
    }
    close(file)
}

END {
    found[total = 1] = program
    seen[program] = 1
    for (next_one = 1; next_one <= total; next_one++) {
        print found[next_one]
        count = split(calls[found[next_one]], names, " ")
        for (i = 1; i <= count; i++) {
            if (names[i] in own || !(names[i] in owner) || owner[names[i]] in seen) continue
            found[++total] = owner[names[i]]
            seen[owner[names[i]]] = 1
        }
    }
}
