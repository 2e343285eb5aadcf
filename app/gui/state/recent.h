/* The files that the user has worked on. */
#pragma once

/* The files last opened or saved, newest first. */
char **ink_recent_files(void);
void ink_recent_add(const char *path);
