#include "core/base/error.h"
#include "lutformats/import/source/scan.h"

#define FEWEST_COMMAS_OF_A_TABLE 6

gboolean ink_source_language(const char *path, const char *text, InkLanguage *language)
{
    /* In the order of InkLanguage. */
    static const struct {
        const char *suffixes;
        const char *signs;
    } languages[] = {
        {"c h cc cpp cxx c++ hh hpp hxx ino pde inl inc ipp tpp",
         "^\\h*+#\\s*(include|define)\\b|\\]\\s*\\w*\\s*=\\s*\\{"},
        {"py pyi",
         "^\\h*+(def|class) \\w+.*:\\s*$|^\\h*+[\\w.]+\\s*=\\s*(bytes|bytearray|\\(|\\[|b['\"])|"
         "(^|[=:(])\\h*+\\[\\s*+0x\\w+,"},
        {"rs", "\\b(const|static|let)\\s+\\w+\\s*:\\s*&?\\s*('static\\s*)?\\[+u8"},
        {"go", "\\[[\\w.]*\\](byte|uint8)\\s*\\{"},
        {"dts dtsi overlay", "^\\h*+lut\\w*\\s*=\\s*\\[[\\sA-Fa-f0-9]{8}[^,]*\\];"},
        {"dart java kt kts cs js mjs cjs jsx ts tsx",
         "\\bnew (byte\\[\\]|Uint8Array\\()|\\bUint8List\\.fromList\\(|\\bu?byteArrayOf\\("},
        {"swift", "\\b(let|var)\\s+\\w+\\s*:\\s*\\[UInt8\\]"},
    };
    const char *dot = strrchr(path, '.');
    g_autofree char *suffix = g_ascii_strdown(dot ? dot + 1 : "", -1);
    InkToken word = {.text = suffix, .length = (guint)strlen(suffix)};

    for (*language = 0; *language < G_N_ELEMENTS(languages); (*language)++)
        if (ink_token_is_any(&word, languages[*language].suffixes))
            return TRUE;

    /* A paste is short, and the start of a long file is enough to go by. */
    g_autofree char *start = text ? g_utf8_make_valid(text, (gssize)strnlen(text, 8192)) : NULL;
    while (start && *language > 0)
        if (g_regex_match_simple(languages[--*language].signs, start, G_REGEX_MULTILINE, 0))
            return TRUE;
    *language = INK_LANGUAGE_C;
    return FALSE;
}

static void keep_member(InkParser *parser, const InkToken *name, const InkToken *at,
                        InkValue *value, const char *caution, gboolean is_minor)
{
    InkTable *table = ink_scan_keep((InkScanner *)parser, name, at, value);

    if (table)
        table->is_minor |= is_minor;
    if (table && caution && !table->caution)
        table->caution = g_strdup_printf("%s:%u: %s %s", at->file, at->line, table->name, caution);
}

static InkTable *scan_bare_list(InkScanner *scanner, const InkToken *name)
{
    InkParser *parser = &scanner->parser;
    InkToken at = parser->token;
    g_auto(InkValue) value = ink_list_parse(parser, "", (InkShape){0});

    while (parser->token.kind != INK_TOKEN_END)
        ink_parser_advance(parser);
    return ink_scan_keep(scanner, name, name ? name : &at, &value);
}

/* A macro can be a table that only another file uses. One that this file uses is found there. */
static void scan_macros(InkScanner *scanner)
{
    InkPreprocessor *pp = scanner->parser.pp;

    for (guint i = 0; i < pp->all_macros->len && !pp->failure; i++) {
        const InkMacro *macro = pp->all_macros->pdata[i];
        gboolean used = macro->used;
        if (macro->parameters || macro->n_commas < FEWEST_COMMAS_OF_A_TABLE ||
            g_hash_table_lookup(pp->macros, &macro->name) != macro)
            continue;
        ink_preprocessor_inject(pp, &macro->name, 1);
        ink_preprocessor_next(pp, &scanner->parser.token);

        InkTable *table = scan_bare_list(scanner, &macro->name);
        if (table)
            table->is_minor |= used;
    }
}

static void scanner_clear(InkScanner *scanner)
{
    g_clear_pointer(&scanner->parser.constants, g_hash_table_unref);
    g_clear_pointer(&scanner->all_constants, g_ptr_array_unref);
    g_clear_pointer(&scanner->tables, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkScanner, scanner_clear)

static gboolean any_fault(const GPtrArray *tables)
{
    for (guint i = 0; i < tables->len; i++)
        if (((const InkTable *)tables->pdata[i])->fault)
            return TRUE;
    return FALSE;
}

static gboolean scan(InkScanner *scanner, const char *text, const InkSourceOptions *options,
                     const InkParser *earlier, GPtrArray *notes, GError **error)
{
    g_auto(InkPreprocessor) pp = {0};

    ink_preprocessor_init(&pp, text, options);
    *scanner = (InkScanner){
        .parser = {.pp = &pp,
                   .language = options->language,
                   .constants = ink_token_table_new(),
                   .blocks = &scanner->blocks,
                   .earlier = earlier,
                   .found = keep_member},
        .tables = ink_tables_new(),
        .all_constants = g_ptr_array_new_with_free_func(g_free),
    };
    ink_preprocessor_next(&pp, &scanner->parser.token);
    if (options->bare)
        scan_bare_list(scanner, NULL);
    else if (options->language == INK_LANGUAGE_DEVICETREE)
        ink_scan_devicetree(scanner);
    else
        ink_scan_statements(scanner);
    if (options->language == INK_LANGUAGE_C)
        scan_macros(scanner);
    scanner->parser.pp = NULL;

    if (pp.undefined->len > 0)
        ink_note(notes, "conditions were read with these undefined, which -D changes: %s",
                 pp.undefined->str);
    if (pp.overridden->len > 0)
        ink_note(notes, "-D takes the place of the file's own #define of: %s", pp.overridden->str);
    if (pp.missing->len > 0 && (pp.undefined->len > 0 || any_fault(scanner->tables)))
        ink_note(notes, "these headers were not found, which -I changes: %s", pp.missing->str);
    if (pp.failure)
        g_propagate_error(error, g_error_copy(pp.failure));
    return !pp.failure;
}

GPtrArray *ink_source_tables(const char *text, const InkSourceOptions *options, GPtrArray *notes,
                             GError **error)
{
    g_auto(InkScanner) first = {0};
    g_auto(InkScanner) second = {0};

    if (!scan(&first, text, options, NULL, notes, error))
        return NULL;
    /* Only C must define a constant before using it. */
    if (options->language == INK_LANGUAGE_C || options->language == INK_LANGUAGE_DEVICETREE ||
        !first.parser.missed_name || !any_fault(first.tables))
        return g_steal_pointer(&first.tables);
    return scan(&second, text, options, &first.parser, NULL, error)
               ? g_steal_pointer(&second.tables)
               : NULL;
}

GPtrArray *ink_source_guards(const char *text, const InkSourceOptions *options)
{
    g_auto(InkPreprocessor) pp = {0};
    InkToken token = {.kind = INK_TOKEN_NAME};

    ink_preprocessor_init(&pp, text, options);
    pp.guards = g_ptr_array_new_with_free_func(g_free);
    while (token.kind != INK_TOKEN_END)
        ink_directives_next(&pp, &token);
    return pp.guards;
}
