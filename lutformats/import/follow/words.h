/* Turns the preprocessor's tokens into the words that the parsers read. */
#pragma once

#include "lutformats/import/follow/tree.h"

/* Stands for the items of a table that is too long to be a waveform, or whose header is missing. */
#define INK_WORD_PICTURE "<picture>"

/* Reads up to the preprocessor's next end. The words belong to the tree, and the last is an end.
 * Python's logical lines each end with a "\n". */
const InkWord *ink_words_read(InkTree *tree);

/* Works out which functions may send, and counts the traits of the file's words. */
void ink_words_count_traits(InkTree *tree);

InkName *ink_words_name(InkTree *tree, const InkToken *token);

static inline gboolean ink_word_is(const InkWord *word, const char *text)
{
    return word->name && strcmp(word->name->text, text) == 0;
}

/* Whether it is one of a list with spaces between. */
static inline gboolean ink_word_is_any(const InkWord *word, const char *list)
{
    return word->name && ink_token_is_any(&word->name->token, list);
}
