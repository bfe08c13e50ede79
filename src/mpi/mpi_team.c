/* A failure to make a communicator is returned, since MPI has only so many. On a team's own
 * communicator every other error is fatal, whatever handler the caller's has: MPI cannot carry on
 * after a failed transfer, and so nothing could be agreed. */
#include "mpi/mpi_team.h"

#include "base/clock.h"
#include "mpi/error_text.h"

#include <string.h>

#ifndef QS_NO_MPI

/* MPI counts in int, so longer transfers go in parts. */
enum { MAX_PART = 1 << 30 };

enum { ROUTE_TAG, UNANNOUNCED_TAG };

typedef struct mpi_team {
    qs_team team;
    MPI_Comm communicator;
    MPI_Request *requests;
    MPI_Status *statuses; /* unread, but GCC takes MPICH's MPI_STATUSES_IGNORE for an overflow */
    int pending;
    qs_arena *arena; /* of those two arrays */
    size_t request_capacity, status_capacity;
} mpi_team;

static mpi_team *self(qs_team *team) {
    return (mpi_team *)team;
}

MPI_Comm qs_mpi_communicator(const qs_team *team) {
    return ((const mpi_team *)team)->communicator;
}

static int part(size_t left) {
    return (int)qs_min(left, MAX_PART);
}

static void count_exchange(qs_team *team, double start) {
    team->exchanges++;
    team->waiting_seconds += qs_now() - start;
}

/* MPICH 4.0 compares unsigned numbers as if they were signed. Flipping the top bits makes the two
 * orders agree, so a signed minimum is right under every MPI. */
static void flip_top_bits(uint64_t *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] ^= UINT64_C(1) << 63;
}

static void reduce(qs_team *team, qs_reduction how, void *data, size_t count) {
    MPI_Datatype types[] = {MPI_UINT8_T, MPI_UINT64_T, MPI_INT64_T, MPI_DOUBLE};
    MPI_Op operations[] = {MPI_BXOR, MPI_SUM, MPI_MIN, MPI_MAX};
    size_t size = how == QS_XOR_BYTES ? 1 : 8;
    double start = qs_now();
    if (how == QS_MIN_UINT64)
        flip_top_bits(data, count);
    for (size_t done = 0; done < count; done += MAX_PART)
        MPI_Allreduce(MPI_IN_PLACE, (char *)data + done * size, part(count - done), types[how],
                      operations[how], self(team)->communicator);
    if (how == QS_MIN_UINT64)
        flip_top_bits(data, count);
    count_exchange(team, start);
}

static void broadcast(qs_team *team, uint32_t root, void *data, size_t bytes) {
    double start = qs_now();
    for (size_t done = 0; done < bytes; done += MAX_PART)
        MPI_Bcast((char *)data + done, part(bytes - done), MPI_BYTE, (int)root,
                  self(team)->communicator);
    count_exchange(team, start);
}

/* One request covers a message of any length, as whole parts and a remainder. */
static MPI_Datatype long_message(size_t bytes) {
    MPI_Datatype types[2] = {MPI_DATATYPE_NULL, MPI_BYTE}, message = MPI_DATATYPE_NULL;
    int counts[2] = {(int)(bytes / MAX_PART), (int)(bytes % MAX_PART)};
    MPI_Aint offsets[2] = {0, (MPI_Aint)(bytes - bytes % MAX_PART)};
    MPI_Type_contiguous(MAX_PART, MPI_BYTE, &types[0]);
    MPI_Type_create_struct(2, counts, offsets, types, &message);
    MPI_Type_commit(&message);
    MPI_Type_free(&types[0]);
    return message;
}

static void start_transfer(mpi_team *team, uint32_t peer, const void *outgoing, void *incoming,
                           size_t bytes) {
    bool is_long = bytes > MAX_PART;
    MPI_Datatype type = is_long ? long_message(bytes) : MPI_BYTE;
    int count = is_long ? 1 : (int)bytes;
    MPI_Request *request = &team->requests[team->pending++];
    if (outgoing)
        MPI_Isend(outgoing, count, type, (int)peer, ROUTE_TAG, team->communicator, request);
    else
        MPI_Irecv(incoming, count, type, (int)peer, ROUTE_TAG, team->communicator, request);
    if (is_long)
        MPI_Type_free(&type);
}

static void send_to(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    start_transfer(self(team), peer, data, NULL, bytes);
}

static void receive_from(qs_team *team, uint32_t peer, void *data, size_t bytes) {
    start_transfer(self(team), peer, NULL, data, bytes);
}

static void wait_for_all(qs_team *team) {
    if (self(team)->pending == 0)
        return;
    double start = qs_now();
    MPI_Waitall(self(team)->pending, self(team)->requests, self(team)->statuses);
    self(team)->pending = 0;
    count_exchange(team, start);
}

static void send_unannounced(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    MPI_Isend(data, (int)bytes, MPI_BYTE, (int)peer, UNANNOUNCED_TAG, self(team)->communicator,
              &self(team)->requests[self(team)->pending++]);
}

static size_t receive_unannounced(qs_team *team, void *data, size_t most_bytes) {
    MPI_Status status;
    int bytes = 0;
    double start = qs_now();
    MPI_Recv(data, (int)most_bytes, MPI_BYTE, MPI_ANY_SOURCE, UNANNOUNCED_TAG,
             self(team)->communicator, &status);
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    count_exchange(team, start);
    return (size_t)bytes;
}

static qseam_status allow_messages(qs_team *team, size_t count, qseam_error *error) {
    mpi_team *t = self(team);
    bool grown =
        qs_arena_grow(t->arena, &t->requests, &t->request_capacity, count, sizeof(MPI_Request)) &&
        qs_arena_grow(t->arena, &t->statuses, &t->status_capacity, count, sizeof(MPI_Status));
    return grown ? QSEAM_OK : qs_arena_status(t->arena, error);
}

static const qs_transport transport = {.reduce = reduce,
                                       .broadcast = broadcast,
                                       .send = send_to,
                                       .receive = receive_from,
                                       .wait = wait_for_all,
                                       .send_unannounced = send_unannounced,
                                       .receive_unannounced = receive_unannounced,
                                       .allow_messages = allow_messages};

static void release(void *object) {
    mpi_team *team = object;
    if (team->team.transport)
        MPI_Comm_free(&team->communicator);
}

/* Takes over the communicator. Agreement needs only a team on the stack. */
static qseam_status adopt(qs_arena *arena, MPI_Comm communicator, qs_team **team,
                          qseam_error *error) {
    int rank = 0, size = 0;
    MPI_Comm_set_errhandler(communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &size);
    mpi_team fresh = {
        .team = {.rank = (uint32_t)rank, .size = (uint32_t)size, .transport = &transport},
        .communicator = communicator,
        .arena = qs_arena_child(arena)};
    mpi_team *kept = qs_arena_resource(arena, sizeof fresh, release);
    qseam_status status = qs_arena_status(arena, error);
    status = qs_team_agree(
        &fresh.team, status ? status : allow_messages(&fresh.team, 2 * (size_t)size, error), error);
    if (status != QSEAM_OK) {
        release(&fresh);
        return status;
    }
    *kept = fresh;
    *team = &kept->team;
    return QSEAM_OK;
}

qseam_status qs_mpi_team_new(qs_arena *arena, MPI_Comm communicator, qs_team **team,
                             qseam_error *error) {
    MPI_Comm copy = MPI_COMM_NULL;
    QS_TRY(qs_mpi_status(MPI_Comm_dup(communicator, &copy), "copy the communicator", error));
    return adopt(arena, copy, team, error);
}

qseam_status qs_mpi_team_split(qs_arena *arena, qs_team *whole, uint32_t size, qs_team **group,
                               qseam_error *error) {
    if (size == whole->size) {
        *group = whole;
        return QSEAM_OK;
    }
    MPI_Comm all = self(whole)->communicator, part = MPI_COMM_NULL;
    MPI_Comm_set_errhandler(all, MPI_ERRORS_RETURN);
    int result = MPI_Comm_split(all, (int)(whole->rank / size), (int)whole->rank, &part);
    MPI_Comm_set_errhandler(all, MPI_ERRORS_ARE_FATAL);
    QS_TRY(
        qs_team_agree(whole, qs_mpi_status(result, "split the ranks into groups", error), error));
    return qs_team_agree(whole, adopt(arena, part, group, error), error);
}

uint32_t qs_mpi_ranks_on_node(qs_team *team) {
    if (team->size == 1)
        return 1;
    MPI_Comm all = self(team)->communicator, node = MPI_COMM_NULL;
    int size = 1;
    MPI_Comm_set_errhandler(all, MPI_ERRORS_RETURN);
    if (MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node) == MPI_SUCCESS) {
        MPI_Comm_size(node, &size);
        MPI_Comm_free(&node);
    }
    MPI_Comm_set_errhandler(all, MPI_ERRORS_ARE_FATAL);
    return (uint32_t)size;
}

#else

qseam_status qs_mpi_team_split(qs_arena *arena, qs_team *whole, uint32_t size, qs_team **group,
                               qseam_error *error) {
    (void)arena;
    *group = whole;
    return size == whole->size ? QSEAM_OK : QS_FAILED(error, "a team cannot be split without MPI");
}

uint32_t qs_mpi_ranks_on_node(qs_team *team) {
    return team->size;
}

#endif
