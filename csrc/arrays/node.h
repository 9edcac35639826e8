/* The plan of an array is a tree of nodes: plain data, each with the methods of its file. Siblings
 * are linked in a list, and run one after another. */
#ifndef SANGI_ARRAYS_NODE_H
#define SANGI_ARRAYS_NODE_H

#include "passes/transform.h"
#include "planner/text.h"

enum array { INPUT, OUTPUT, TEMPORARY };

/* What one run of a plan brings. */
struct execution {
    char *arrays[TEMPORARY + 1];
    const struct transform *const *transforms; /* by step */
    char *scratch;
    int workers;
    struct lookahead *lookahead; /* NULL, or one that the caller has aimed */
    int64_t band;                /* see planes.c */
};

struct node {
    const struct node_methods *methods;
    const struct node *next;
};

struct node_methods {
    int64_t (*scratch)(const struct node *node, int workers); /* in bytes; may be NULL for none */
    void (*run)(const struct node *node, const struct execution *execution);
    void (*print)(const struct node *node, struct text *text);
};

/* The same for a whole list, whose nodes share their scratch. */

static inline int64_t nodes_scratch(const struct node *node, int workers) {
    int64_t bytes = 0;
    for (; node; node = node->next) {
        bytes = larger(bytes, node->methods->scratch ? node->methods->scratch(node, workers) : 0);
    }
    return bytes;
}

static inline void run_nodes(const struct node *node, const struct execution *execution) {
    for (; node; node = node->next) {
        node->methods->run(node, execution);
    }
}

static inline void print_nodes(const struct node *node, struct text *text) {
    for (; node; node = node->next) {
        node->methods->print(node, text);
    }
}

/* Puts a new node of that many bytes, zeroed, at the head of a list. NULL when out of memory. */
static inline void *prepend_node(const struct node **list, const struct node_methods *methods,
                                 int64_t bytes, struct arena *arena) {
    struct node *node = arena_allocate_zeros(arena, bytes);
    if (node) {
        *node = (struct node){methods, *list};
        *list = node;
    }
    return node;
}

#endif
