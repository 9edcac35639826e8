#include "planner/radices.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"

enum { SPARE_REGISTERS = 4 }; /* for twiddles and sums, beside the inputs of a butterfly */
/* Instructions for each operation without multiply-adds: in a generated butterfly, and in a direct
 * one, which has little else and must also shuffle each root into the lanes. */
#define UNFUSED 1.25
#define UNFUSED_DIRECT 1.6

/* For each split vector, and each unit of the radix. */
static double direct_cost(const struct kernels *kernels) {
    return COST_DIRECT * (kernels->has_fma || kernels->lanes == 1 ? 1 : UNFUSED_DIRECT);
}

double butterfly_cost(const struct kernels *kernels, int64_t radix, int operations) {
    const int64_t spills = larger(0, 2 * radix + SPARE_REGISTERS - kernels->registers);
    const double arithmetic = COST_OPERATION * operations + COST_TWIDDLE * (double)(radix - 1);
    return COST_LOOP + (kernels->has_fma ? 1 : UNFUSED) * arithmetic + COST_SPILL * (double)spills;
}

double codelet_cost(const struct kernels *kernels, const struct codelet *row) {
    return (kernels->has_fma ? 1 : UNFUSED) * COST_INTERLEAVED * row->operations;
}

double conflict_cost(const struct prices *prices, int64_t radix, int64_t stride) {
    return radix > prices->machine->level1.ways && !(stride & (prices->way_bytes - 1))
               ? COST_CONFLICT
               : 0;
}

double pass_cost(const struct prices *prices, int64_t radix) {
    return radix <= MAX_GENERATED_RADIX
               ? prices->pass[radix]
               : prices->pass[4] + direct_cost(prices->kernels) * (double)radix;
}

static void price_twos(struct prices *prices, int64_t longest) {
    const int64_t stride = prices->kernels->split_bytes;
    prices->twos[0] = 0;
    for (int twos = 1; twos < MAX_TWOS && (int64_t)1 << twos <= longest; twos++) {
        prices->twos[twos] = INFINITY;
        for (int taken = 1; taken <= twos && 1 << taken <= MAX_GENERATED_RADIX; taken++) {
            const double cost = prices->pass[1 << taken] + prices->twos[twos - taken] +
                                conflict_cost(prices, 1 << taken, stride << (twos - taken));
            if (cost < prices->twos[twos] + 1e-9) {
                prices->twos[twos] = cost;
                prices->twos_radix[twos] = (uint8_t)(1 << taken);
            }
        }
    }
}

void prices_prepare(struct prices *prices, const struct kernels *kernels,
                    const struct machine *machine, int64_t longest) {
    prices->kernels = kernels;
    prices->machine = machine;
    prices->way_bytes = way_bytes(machine->level1);
    prices->level1_vectors = 0.5 * (double)machine->level1.bytes / (double)kernels->split_bytes;
    prices->level2_vectors = (double)level2_room(machine) / (double)kernels->split_bytes;
    prices->transposition = COST_SHUFFLE * ilogb((double)kernels->lanes);
    for (int radix = 2; radix <= MAX_GENERATED_RADIX; radix++) {
        const int operations = kernels->radices[radix].operations;
        prices->pass[radix] =
            operations ? butterfly_cost(kernels, radix, operations) / radix : INFINITY;
    }
    price_twos(prices, longest);
}

double cache_cost(const struct prices *prices, int64_t vectors) {
    const double size = (double)vectors;
    return (size > prices->level1_vectors ? COST_LEVEL2 * log2(size / prices->level1_vectors) : 0) +
           (size > prices->level2_vectors ? COST_MEMORY * log2(size / prices->level2_vectors) : 0);
}

/* The radices among which 3, 5 and 7 can be shared out, by their largest prime. */
static const struct mixed_radix {
    uint8_t radix, prime, prime_power, twos, threes;
} mixed_radices[] = {{14, 7, 1, 1, 0}, {7, 7, 1, 0, 0}, {15, 5, 1, 0, 1},
                     {10, 5, 1, 1, 0}, {5, 5, 1, 0, 0}, {12, 3, 1, 2, 0},
                     {9, 3, 2, 0, 0},  {6, 3, 1, 1, 0}, {3, 3, 1, 0, 0}};
enum { MIXED_RADICES = sizeof mixed_radices / sizeof *mixed_radices };

struct search {
    const struct prices *prices;
    int power[8]; /* what is left of each prime */
    struct radices trial, best;
    int best_twos;
    double best_cost;
};

static void take_out(struct search *search, const struct mixed_radix *mixed, int times) {
    search->power[mixed->prime] -= times * mixed->prime_power;
    search->power[2] -= times * mixed->twos;
    search->power[3] -= times * mixed->threes;
    search->trial.count += times;
}

/* Tries every multiset of the mixed radices from `first` on; twos are what is left. */
static void search_radices(struct search *search, int first, double cost) {
    const int *power = search->power;
    const int prime = power[7] ? 7 : power[5] ? 5 : power[3] ? 3 : 2;
    if (prime == 2 && cost + search->prices->twos[power[2]] < search->best_cost) {
        search->best_cost = cost + search->prices->twos[power[2]];
        search->best = search->trial;
        search->best_twos = power[2];
    }
    for (int i = first; prime > 2 && i < MIXED_RADICES && cost < search->best_cost; i++) {
        const struct mixed_radix *mixed = &mixed_radices[i];
        if (mixed->prime == prime && power[prime] >= mixed->prime_power &&
            power[2] >= mixed->twos && power[3] >= mixed->threes) {
            search->trial.radix[search->trial.count] = mixed->radix;
            take_out(search, mixed, 1);
            search_radices(search, i, cost + search->prices->pass[mixed->radix]);
            take_out(search, mixed, -1);
        }
    }
}

static void append(struct radices *radices, int64_t radix) {
    radices->radix[radices->count++] = (uint8_t)radix;
}

/* Twos go first, which leaves odd distances between a butterfly's split vectors. Direct butterflies
 * have no fused load or store, so they go second. */
double choose_radices(const struct prices *prices, const struct factors *factors,
                      struct radices *radices) {
    struct search search = {.prices = prices, .best_cost = INFINITY};
    struct radices direct = {0};
    double cost = 0;
    for (int i = 0; i < factors->count && factors->prime[i] <= MAX_DIRECT_RADIX; i++) {
        const int64_t prime = factors->prime[i];
        for (int power = 0; power < factors->power[i]; power++) {
            if (prime <= 7) {
                search.power[prime]++;
            } else if (prime <= MAX_GENERATED_RADIX) {
                append(&search.trial, prime);
                cost += prices->pass[prime];
            } else {
                append(&direct, prime);
                cost += pass_cost(prices, prime);
            }
        }
    }
    search_radices(&search, 0, cost);

    struct radices generated = {0};
    for (int twos = search.best_twos; twos; twos -= ilogb(prices->twos_radix[twos])) {
        append(&generated, prices->twos_radix[twos]);
    }
    for (int i = search.best.count - 1; i >= 0; i--) {
        append(&generated, search.best.radix[i]);
    }
    radices->count = 0;
    for (int i = 0; i < generated.count + direct.count; i++) {
        const int lead = generated.count > 0;
        append(radices, i < lead                  ? generated.radix[0]
                        : i < lead + direct.count ? direct.radix[i - lead]
                                                  : generated.radix[i - direct.count]);
    }
    return search.best_cost;
}

/* Each input of such a butterfly is a stream from memory, and may share a cache set with the
 * others, so large radices are dear. The largest goes first, where its rows are neighbours. */
double choose_radices_for_rows(const struct prices *prices, const struct factors *factors,
                               int64_t length, struct radices *radices) {
    struct prices dearer = *prices;
    for (int radix = MAX_RADIX_OF_ROWS + 1; radix <= MAX_GENERATED_RADIX; radix++) {
        dearer.pass[radix] += COST_CONFLICT;
    }
    price_twos(&dearer, length);
    const double cost = choose_radices(&dearer, factors, radices);
    uint8_t *radix = radices->radix;
    for (int i = 0; i < radices->count; i++) {
        for (int later = i + 1; later < radices->count; later++) {
            const uint8_t larger = radix[later];
            if (larger > radix[i] && larger <= MAX_GENERATED_RADIX) {
                radix[later] = radix[i];
                radix[i] = larger;
            }
        }
    }
    return cost;
}

int64_t convolution_block(const struct kernels *kernels, int64_t radix) {
    int block = (int)smaller(kernels->lanes, radix);
    while ((int)radix % block) {
        block--;
    }
    return block;
}

int64_t shared_blocks(const struct machine *machine, const struct kernels *kernels,
                      int64_t vectors) {
    int64_t period = vectors;
    for (int64_t rows = kernels->lanes; rows > 1 && period % 2 == 0; rows /= 2) {
        period /= 2;
    }
    const int64_t table_bytes = period * kernels->lanes * kernels->split_bytes;
    return vectors % kernels->lanes && vectors < 2 * MAX_GENERATED_RADIX &&
                   table_bytes <= level1_room(machine)
               ? period
               : 0;
}

/* The passes of `vectors`, with `last` as the last radix unless it is 1. */
static void try_convolution(const struct prices *prices, int64_t vectors, int last, double product,
                            struct convolution_choice *best) {
    const struct factors factors = factorise(vectors / last);
    struct radices radices;
    if (largest_prime(&factors) > MAX_DIRECT_RADIX) {
        return;
    }
    double passes = choose_radices(prices, &factors, &radices) + cache_cost(prices, vectors);
    if (last > 1) {
        append(&radices, last);
        passes += prices->pass[last];
    }
    const double cost = (double)vectors * (2 * passes + product) + COST_CALL * (radices.count + 1);
    if (cost < best->cost) {
        best->cost = cost;
        best->radices = radices;
    }
}

struct convolution_choice exact_convolution(const struct prices *prices, enum layout layout,
                                            int64_t length) {
    const int64_t lanes = prices->kernels->lanes, vectors = length / lanes;
    struct convolution_choice best = {.cost = INFINITY, .length = length};
    if (layout == ACROSS || lanes <= 1) {
        try_convolution(prices, length, 1, COST_POINTWISE, &best);
    } else if (vectors * lanes == length) {
        const double transposing =
            2 * (prices->transposition + prices->pass[lanes]) + COST_POINTWISE;
        /* Only a last radix that fills as many lanes as any other is worth costing. */
        int64_t fullest = 1;
        for (int last = MAX_GENERATED_RADIX; last >= fullest; last--) {
            const int64_t block = vectors % last || isinf(prices->pass[last])
                                      ? 0
                                      : convolution_block(prices->kernels, last);
            if (block >= fullest) {
                fullest = block;
                try_convolution(prices, vectors, last, transposing * (double)lanes / (double)block,
                                &best);
            }
        }
    }
    return best;
}

struct convolution_choice cyclic_passes(const struct prices *prices, int64_t length) {
    const int64_t vectors = length / prices->kernels->lanes;
    if (prices->kernels->lanes <= 1 || !shared_blocks(prices->machine, prices->kernels, vectors)) {
        return exact_convolution(prices, ALONG, length);
    }
    struct convolution_choice best = {.cost = INFINITY, .length = length};
    try_convolution(prices, vectors, 1,
                    2 * (prices->transposition + prices->pass[prices->kernels->lanes]), &best);
    return best;
}

enum {
    LARGEST_ODD_PART = 405, /* more brings a length a percent or two closer, and costs more */
    SHORTLIST = 4           /* lengths; a search for the radices of more would slow a first call */
};

double doubling_cost(const struct prices *prices) {
    return fmin(prices->pass[4] / 2, prices->pass[8] / 3);
}

double least_convolution_cost(const struct prices *prices, enum layout layout, int64_t length) {
    const double lanes = layout == ALONG ? (double)prices->kernels->lanes : 1;
    return (double)length / lanes * (2 * ilogb((double)length) * doubling_cost(prices));
}

struct guess {
    double estimate;
    int64_t length;
};

static void shortlist(struct guess *list, struct guess guess) {
    int place = SHORTLIST;
    for (; place > 0 && (!list[place - 1].length || list[place - 1].estimate > guess.estimate);
         place--) {
        list[place] = list[place - 1];
    }
    list[place] = guess;
}

/* Only the lengths that look best by their primes alone are worth a search for their radices. */
struct convolution_choice padded_convolution(const struct prices *prices, enum layout layout,
                                             int64_t least) {
    const int64_t unit = layout == ALONG ? prices->kernels->lanes : 1;
    const double two = doubling_cost(prices), three = prices->pass[12] - 2 * two;
    const double five = prices->pass[10] - two, seven = prices->pass[7];
    struct guess list[SHORTLIST + 1] = {{0, 0}};
    for (int64_t sevens = 1; sevens <= 7; sevens *= 7) {
        double by_fives = COST_POINTWISE + (sevens > 1 ? seven : 0);
        for (int64_t fives = sevens; fives <= LARGEST_ODD_PART; fives *= 5) {
            double by_odd = by_fives;
            for (int64_t odd = fives; odd <= LARGEST_ODD_PART; odd *= 3) {
                int twos = 0;
                while (odd * unit << twos < least) {
                    twos++;
                }
                const int64_t length = odd * unit << twos;
                const double idle = (int64_t)1 << twos < unit ? COST_POINTWISE : 0; /* lanes */
                if (odd == 1 || length <= least + least / 3) {
                    const double each = by_odd + twos * two + idle;
                    shortlist(list, (struct guess){(double)length * each, length});
                }
                by_odd += three;
            }
            by_fives += five;
        }
    }
    struct convolution_choice best = {.cost = INFINITY};
    for (int i = 0; i < SHORTLIST && list[i].length; i++) {
        const struct convolution_choice choice = exact_convolution(prices, layout, list[i].length);
        best = choice.cost < best.cost ? choice : best;
    }
    return best;
}
