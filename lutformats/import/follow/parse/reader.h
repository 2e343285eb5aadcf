/* What the parsers share. A parser that meets what it does not know sets `failed`, and from then on
 * sees only an end. The statement or declaration around it becomes opaque, and reading goes on. */
#pragma once

#include "lutformats/import/follow/words.h"

typedef struct {
    InkTree *tree;
    const InkWord *at;
    gboolean failed;
    guint depth;
    const InkName *owner; /* the class or namespace that is being read */
    InkNode *record;      /* the class, if it is one */
    InkNode **fields;     /* where its next field goes */
    gboolean in_function;
    gboolean stop_at_angle;
} InkReader;

/* The word that many ahead, or an end. */
const InkWord *ink_reader_peek(const InkReader *reader, guint ahead);
const InkWord *ink_reader_take(InkReader *reader);

/* `list` has spaces between its words. */
gboolean ink_reader_at(const InkReader *reader, const char *list);
gboolean ink_reader_at_name(const InkReader *reader);
gboolean ink_reader_at_end(const InkReader *reader);
gboolean ink_reader_accept(InkReader *reader, const char *list);
void ink_reader_expect(InkReader *reader, const char *text);

/* Never NULL, even after a failure. */
InkName *ink_reader_name(InkReader *reader);

/* Passes one word, or a pair of brackets with all in them. */
void ink_reader_skip(InkReader *reader);

/* Goes a level deeper, and fails past the limit. The caller puts `depth` back. */
void ink_reader_descend(InkReader *reader);

/* A node from `start` to where the reader is. */
InkNode *ink_reader_node(InkReader *reader, InkNodeKind kind, const InkWord *start, InkNode *a,
                         InkNode *b);

/* Has the node end where the reader is, and returns it. */
InkNode *ink_reader_finish(const InkReader *reader, InkNode *node);

/* A number, a character or a run of strings; NULL if none comes next. */
InkNode *ink_reader_literal(InkReader *reader);

/* The binary operator that comes next and how tightly it binds; 0 for none. */
guint ink_reader_binary(const InkReader *reader, InkSign *op);

/* Takes "=", "+=" or the like, if it comes next. */
gboolean ink_reader_assignment(InkReader *reader, InkSign *op);

/* Makes it one of its name's definitions. */
void ink_reader_define(InkReader *reader, InkNode *node);

/* Puts the node, which may be NULL, at the end of a list. Returns the new end. */
InkNode **ink_node_link(InkNode **tail, InkNode *node);

/* Between the parsers of C. */
void ink_c_file(InkReader *reader);
void ink_c_members(InkReader *reader);
InkNode *ink_c_declaration(InkReader *reader);
InkNode *ink_c_statement(InkReader *reader);
InkNode *ink_c_expression(InkReader *reader);
InkNode *ink_c_assignment(InkReader *reader);
InkNode *ink_c_arguments(InkReader *reader);
InkNode *ink_c_lambda(InkReader *reader);

void ink_c_name_usual_types(InkTree *tree);
gboolean ink_c_at_type(const InkReader *reader);
gboolean ink_c_at_declaration(const InkReader *reader);
void ink_c_skip_attributes(InkReader *reader, guint *flags);
gboolean ink_c_skip_angles(InkReader *reader);

/* What comes before the declarators. `flags` gains InkNodeFlag bits. */
const InkType *ink_c_specifiers(InkReader *reader, guint *flags);

/* Returns a DECLARE node, which has no name if the declarator gives none. */
InkNode *ink_c_declarator(InkReader *reader, const InkType *type, guint flags);

/* Reads from "struct", "class", "union" or "enum". */
const InkType *ink_c_tagged_type(InkReader *reader);

/* Between the parsers of Python. */
InkNode *ink_python_file(InkReader *reader);
InkNode *ink_python_expression(InkReader *reader);
InkNode *ink_python_expressions(InkReader *reader); /* one, or a tuple without brackets */
InkNode *ink_python_targets(InkReader *reader);
InkNode *ink_python_arguments(InkReader *reader);
