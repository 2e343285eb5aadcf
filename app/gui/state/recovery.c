#include "app/gui/state/recovery.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "lutformats/io/file.h"
#include "lutformats/project/project-file.h"

#define DELAY_MS 300
#define OWNER_SUFFIX ".owner"

/* A copy is an ordinary project file. Beside it, one that its owner locks holds the path of its
 * origin, a NUL and that file's fingerprint. */
typedef struct {
    char *project_path;
    char *owner_path;
    int owner;
} Copy;

struct InkRecovery {
    InkDocument *document;
    Copy own;
    Copy claimed;
    guint timer;
    gboolean has_complained;
};

char *ink_state_folder(const char *name)
{
    char *folder = g_build_filename(g_get_user_state_dir(), "inkbench", name, NULL);

    g_mkdir_with_parents(folder, 0700);
    return folder;
}

static void release(Copy *copy, gboolean remove)
{
    if (copy->project_path && remove) {
        g_unlink(copy->project_path);
        g_unlink(copy->owner_path);
    }
    if (copy->project_path && copy->owner >= 0)
        close(copy->owner);
    g_clear_pointer(&copy->project_path, g_free);
    g_clear_pointer(&copy->owner_path, g_free);
}

static gboolean claim(Copy *copy, const char *name)
{
    g_autofree char *folder = ink_state_folder("unsaved");

    copy->project_path = g_build_filename(folder, name, NULL);
    copy->owner_path = g_strconcat(copy->project_path, OWNER_SUFFIX, NULL);
    copy->owner = open(copy->owner_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (copy->owner >= 0 && flock(copy->owner, LOCK_EX | LOCK_NB) == 0)
        return TRUE;
    release(copy, FALSE);
    return FALSE;
}

static gboolean write_copy(gpointer data)
{
    InkRecovery *recovery = data;
    const char *path =
        ink_document_path(recovery->document) ? ink_document_path(recovery->document) : "";
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *name = g_strconcat(id, INK_PROJECT_SUFFIX, NULL);
    g_autofree char *text = ink_project_to_text(ink_document_project(recovery->document));
    g_autoptr(GString) origin = g_string_new_len(path, (gssize)strlen(path) + 1);
    Copy *own = &recovery->own;

    g_string_append(origin, ink_document_fingerprint(recovery->document));
    recovery->timer = 0;
    if ((own->project_path || claim(own, name)) && ftruncate(own->owner, 0) == 0 &&
        pwrite(own->owner, origin->str, origin->len, 0) >= 0 &&
        ink_file_write(own->project_path, text, strlen(text), NULL))
        return G_SOURCE_REMOVE;
    if (!recovery->has_complained)
        ink_document_say(recovery->document,
                         "Unsaved work cannot be kept in %s, and would not survive a crash",
                         g_get_user_state_dir());
    recovery->has_complained = TRUE;
    return G_SOURCE_REMOVE;
}

static void on_changed(InkDocument *document, InkRecovery *recovery)
{
    if (!ink_document_is_modified(document)) {
        g_clear_handle_id(&recovery->timer, g_source_remove);
        release(&recovery->own, TRUE);
    } else if (recovery->timer == 0) {
        recovery->timer = g_timeout_add(DELAY_MS, write_copy, recovery);
    }
}

InkRecovery *ink_recovery_new(InkDocument *document)
{
    InkRecovery *recovery = g_new0(InkRecovery, 1);

    recovery->document = g_object_ref(document);
    g_signal_connect(document, "changed", G_CALLBACK(on_changed), recovery);
    return recovery;
}

void ink_recovery_free(InkRecovery *recovery)
{
    g_signal_handlers_disconnect_by_data(recovery->document, recovery);
    g_clear_handle_id(&recovery->timer, g_source_remove);
    release(&recovery->own, TRUE);
    release(&recovery->claimed, FALSE);
    g_object_unref(recovery->document);
    g_free(recovery);
}

InkProject *ink_recovery_find(InkRecovery *recovery, char **path, char **fingerprint)
{
    g_autofree char *folder = ink_state_folder("unsaved");
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

    for (const char *name = listing ? g_dir_read_name(listing) : NULL; name;
         name = g_dir_read_name(listing)) {
        if (!g_str_has_suffix(name, INK_PROJECT_SUFFIX) || !claim(&recovery->claimed, name))
            continue;

        InkProject *project = ink_project_load(recovery->claimed.project_path, NULL, NULL);
        if (project) {
            gsize length = 0;
            if (g_file_get_contents(recovery->claimed.owner_path, path, &length, NULL) && !**path)
                g_clear_pointer(path, g_free);
            *fingerprint =
                g_strdup(*path && length > strlen(*path) ? *path + strlen(*path) + 1 : "");
            return project;
        }
        release(&recovery->claimed, FALSE);
    }
    return NULL;
}

void ink_recovery_settle(InkRecovery *recovery, gboolean remove)
{
    /* Restored work gets its new copy before the old one goes. */
    if (recovery->timer != 0) {
        g_source_remove(recovery->timer);
        write_copy(recovery);
    }
    release(&recovery->claimed, remove);
}
