/* The CPU time that Linux's control groups allow a process. */
#ifndef SANGI_SYSTEM_QUOTA_H
#define SANGI_SYSTEM_QUOTA_H

/* In whole CPUs, rounded up, or INT_MAX if there is no limit. `process` is a folder such as
 * /proc/self. */
int quota_cpus(const char *process);

#endif
