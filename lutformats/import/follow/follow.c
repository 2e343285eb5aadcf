#include "lutformats/import/follow/follow.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/follow/walk/walker.h"

#define MAX_LISTED_CHARS 600
#define MOST_OWNERS 8
#define MOST_DIMENSIONS 32
#define SMALLEST_PANEL 32
#define LARGEST_PANEL 4096

/* One of the calls that the user names. */
typedef struct {
    const InkNode *node;
    const InkName *qualifier;
    const InkName *name;
    const InkNode *arguments;
} Entry;

void ink_trace_free(InkTrace *trace)
{
    if (!trace)
        return;
    g_array_unref(trace->sent);
    g_ptr_array_unref(trace->notes);
    g_hash_table_unref(trace->entered);
    g_ptr_array_unref(trace->choices);
    g_free(trace);
}

static gboolean is_followable(const InkNode *node)
{
    return node->kind == INK_NODE_FUNCTION && node->b && !(node->flags & INK_NODE_IS_SCOPED);
}

char *ink_follow_name(const InkTree *tree, const InkNode *function)
{
    for (const InkNode *each = function->name->definitions; each && function->owner;
         each = each->namesake)
        if (is_followable(each) && each->owner != function->owner)
            return g_strconcat(function->owner->text,
                               ink_tree_is_python(tree) ? "." : "::", function->name->text, NULL);
    return g_strdup(function->name->text);
}

static Entry entry_of(const InkNode *node)
{
    const InkNode *callee = node->kind == INK_NODE_CALL ? node->a : node;
    static const InkName nameless = {.text = ""};
    gboolean is_named = callee->kind == INK_NODE_MEMBER || callee->kind == INK_NODE_NAME;

    return (Entry){node, callee->kind == INK_NODE_MEMBER ? callee->a->name : callee->owner,
                   is_named ? callee->name : &nameless,
                   node->kind == INK_NODE_CALL ? node->b : NULL};
}

static gboolean is_constructor(const InkName *name)
{
    return name->record || g_str_equal(name->text, "__init__") ||
           (name->definitions && name->definitions->owner == name);
}

/* Whether the class, or with NULL the file, has a function of that name. */
static gboolean offers(InkWalker *walker, const InkName *owner, const InkName *name)
{
    for (const InkNode *each = name->definitions; each && ink_walk_spend(walker, NULL, 1);
         each = each->namesake)
        if (is_followable(each) &&
            (!each->owner || ink_walk_ancestry(walker, owner, each->owner) >= 0))
            return TRUE;
    return owner == name;
}

static void refuse_name(const InkTree *tree, const Entry *entry, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autofree char *wanted = ink_tree_spelling(tree, entry->node);

    for (guint i = 0; i < tree->functions->len && names->len < MAX_LISTED_CHARS; i++) {
        const InkNode *function = tree->functions->pdata[i];
        g_autofree char *name = function->name->sends ? ink_follow_name(tree, function) : NULL;
        if (name && ink_sense_sender(function->name->sense) == INK_SENDER_NONE)
            ink_text_append_item(names, name);
    }
    ink_fail(error, INK_ERROR_INPUT,
             "%s: there is no function %s with a body; those that send are: %s", tree->options.path,
             wanted, names->len > 0 ? names->str : "none");
}

/* The classes that could be meant, with NULL for none at all. */
static GPtrArray *find_owners(InkTree *tree, const InkNode *calls, GError **error)
{
    g_autoptr(GPtrArray) owners = g_ptr_array_new();
    g_auto(InkWalker) walker = {0};
    const InkName *stated = NULL;

    ink_walker_init(&walker, tree, INK_MAX_STEPS);
    for (const InkNode *node = calls; node; node = node->next) {
        Entry entry = entry_of(node);
        stated = entry.qualifier ? entry.qualifier : entry.name->record ? entry.name : stated;
        for (const InkNode *each = entry.name->definitions; each && owners->len < MOST_OWNERS;
             each = each->namesake)
            if (is_followable(each) && each->owner && !g_ptr_array_find(owners, each->owner, NULL))
                g_ptr_array_insert(owners, 0, (gpointer)each->owner);
    }
    if (stated || owners->len == 0) {
        g_ptr_array_set_size(owners, 0);
        g_ptr_array_add(owners, (gpointer)stated);
    }
    for (const InkNode *node = calls; node; node = node->next) {
        Entry entry = entry_of(node);
        for (guint i = owners->len; i-- > 0;)
            if (!offers(&walker, owners->pdata[i], entry.name))
                g_ptr_array_remove_index(owners, i);
        if (owners->len == 0) {
            refuse_name(tree, &entry, error);
            return NULL;
        }
    }
    /* A base class is there for the sake of those that build on it. */
    for (guint i = owners->len; i-- > 0;) {
        gboolean is_base = FALSE;
        for (guint j = 0; j < owners->len; j++)
            is_base |= j != i && ink_walk_ancestry(&walker, owners->pdata[j], owners->pdata[i]) > 0;
        if (is_base)
            g_ptr_array_remove_index(owners, i);
    }
    return g_steal_pointer(&owners);
}

static InkDatum python_global(InkWalker *walker, const InkName *name)
{
    const InkVariable *variable = ink_variable_find(walker, walker->globals, name);

    return variable ? ink_store_get(variable->store, 0, NULL) : ink_datum_none();
}

static InkObject *construct(InkWalker *walker, const InkName *owner, const InkNode *arguments,
                            const InkNode *at)
{
    if (!walker->is_python) {
        InkObject *object = ink_walk_new_record(walker, owner, FALSE);
        ink_walk_run_constructor(walker, object, owner, arguments, at);
        return object;
    }

    g_autoptr(GArray) list = ink_walk_arguments(walker, arguments);
    InkCall call = {at, owner, ink_datum_none(), (const InkArgument *)(void *)list->data,
                    list->len};
    InkObject *class_object = ink_walk_object(python_global(walker, owner));
    return class_object ? ink_walk_instantiate(walker, class_object, &call).object : NULL;
}

static void run_entry(InkWalker *walker, const Entry *entry)
{
    InkObject *self = walker->frame->self;
    g_autoptr(GArray) list = ink_walk_arguments(walker, entry->arguments);
    InkCall call = {entry->node, entry->name, ink_datum_none(),
                    (const InkArgument *)(void *)list->data, list->len};
    InkDatum target = {INK_DATUM_FUNCTION, .self = self};

    if (!walker->is_python)
        target.node = ink_walk_overload(walker, walker->frame->owner, &call);
    else if (!self || !ink_walk_attribute(walker, self, entry->name, &target))
        target = python_global(walker, entry->name);
    if (target.kind == INK_DATUM_FUNCTION && target.node)
        ink_walk_enter(walker, target.node, target.node->owner ? target.self : NULL, &call);
    else
        ink_walk_fail(walker, entry->node, "%s cannot be called in that way", entry->name->text);
}

/* What comes before the first call only sets the scene. */
static void start_recording(InkWalker *walker)
{
    g_array_set_size(walker->wire.writes, 0);
    g_hash_table_remove_all(walker->entered);
    walker->deciding = NULL;
    for (guint i = walker->remarks->len; i-- > 0;) {
        const InkNode *node = g_array_index(walker->remarks, InkRemark, i).node;
        if (node->kind == INK_NODE_CALL || ink_node_has(node, INK_TRAIT_SENDS))
            g_array_remove_index(walker->remarks, i);
    }
}

static void run(InkWalker *walker, const InkName *owner, const InkNode *calls)
{
    Entry first = entry_of(calls);
    gboolean constructs = owner && is_constructor(first.name);

    ink_walk_execute(walker, walker->tree->module);
    start_recording(walker);
    walker->frame->owner = owner;
    if (owner)
        walker->frame->self = construct(walker, owner, constructs ? first.arguments : NULL, calls);
    if (!constructs)
        start_recording(walker);
    for (const InkNode *node = constructs ? calls->next : calls; node && !walker->failure;
         node = node->next) {
        Entry entry = entry_of(node);
        run_entry(walker, &entry);
    }
}

static void add_dimension(GPtrArray *names, const InkToken *token, guint wanted)
{
    g_autofree char *text = ink_token_dup(token);
    g_autofree char *lower = g_ascii_strdown(text, -1);

    if (names->len < MOST_DIMENSIONS &&
        strstr(lower, wanted == INK_SENSE_WIDTH ? "width" : "height") &&
        ink_sense_of(text, strlen(text)) & wanted)
        g_ptr_array_add(names, g_steal_pointer(&text));
}

/* The least of the widths or heights that the source names, if they differ by less than a byte. */
static guint named_dimension(InkWalker *walker, guint wanted)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    InkTree *tree = walker->tree;
    gint64 least = G_MAXINT64;
    gint64 most = 0;
    GHashTableIter iterator;
    gpointer value;

    for (guint i = 0; i < tree->pp.all_macros->len; i++)
        add_dimension(names, &((const InkMacro *)tree->pp.all_macros->pdata[i])->name, wanted);
    for (g_hash_table_iter_init(&iterator, tree->names);
         g_hash_table_iter_next(&iterator, NULL, &value);)
        if (((const InkName *)value)->sense & wanted)
            add_dimension(names, &((const InkName *)value)->token, wanted);
    walker->steps += (tree->pp.all_macros->len + g_hash_table_size(tree->names)) / 2;
    for (guint i = 0; i < names->len; i++) {
        const InkNode *node = ink_tree_expressions(tree, names->pdata[i]);
        InkDatum size = node ? ink_walk_evaluate(walker, node) : ink_datum_none();
        if (size.kind == INK_DATUM_NUMBER && size.number >= SMALLEST_PANEL &&
            size.number <= LARGEST_PANEL) {
            least = MIN(least, size.number);
            most = MAX(most, size.number);
        }
    }
    return most > 0 && most - least < 8 ? (guint)least : 0;
}

static InkTrace *make_trace(InkWalker *walker, const InkName *owner)
{
    InkTrace *trace = g_new(InkTrace, 1);

    *trace = (InkTrace){owner,
                        walker->wire.writes,
                        g_ptr_array_new_with_free_func(g_free),
                        g_hash_table_ref(walker->entered),
                        .deciding = walker->deciding,
                        .choices = g_ptr_array_new_with_free_func(g_free)};
    walker->wire.writes = ink_writes_new();
    for (guint i = 0; i < walker->remarks->len; i++)
        ink_note(trace->notes, "%s", g_array_index(walker->remarks, InkRemark, i).text);
    for (guint i = 0; i < walker->comparisons->len; i += 2)
        if (walker->comparisons->pdata[i] == walker->deciding)
            g_ptr_array_add(trace->choices,
                            ink_tree_spelling(walker->tree, walker->comparisons->pdata[i + 1]));
    trace->width = named_dimension(walker, INK_SENSE_WIDTH);
    trace->height = named_dimension(walker, INK_SENSE_HEIGHT);
    return trace;
}

GPtrArray *ink_follow(InkTree *tree, const char *calls, guint64 *budget, GError **error)
{
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func((GDestroyNotify)ink_trace_free);
    const InkNode *first = ink_tree_expressions(tree, calls);

    if (!first) {
        g_autofree char *shown = g_utf8_make_valid(calls, -1);
        ink_fail(error, INK_ERROR_INPUT,
                 "--follow takes functions with commas between, such as init,load_lut or "
                 "Init(FULL), not \"%s\"",
                 shown);
        return NULL;
    }

    g_autoptr(GPtrArray) owners = find_owners(tree, first, error);
    for (guint i = 0; owners && i < owners->len; i++) {
        g_auto(InkWalker) walker = {0};
        ink_walker_init(&walker, tree, budget ? MIN(*budget, INK_MAX_STEPS / 4) : INK_MAX_STEPS);
        run(&walker, owners->pdata[i], first);

        GError *failure = g_steal_pointer(&walker.failure);
        if (!failure)
            g_ptr_array_add(traces, make_trace(&walker, owners->pdata[i]));
        if (budget)
            *budget -= MIN(*budget, walker.steps);
        if (failure) {
            g_propagate_error(error, failure);
            return NULL;
        }
    }
    return owners ? g_steal_pointer(&traces) : NULL;
}
