/* What can be tested of src/mpi without starting MPI. */
#include "mpi/error_text.h"
#include "mpi/launch.h"
#include "tests/support/testing.h"

#include <stdlib.h>

TEST(an_error_keeps_its_cause_on_one_line) {
    const char *const cases[][2] = {
        {"MPI_ERR_IO: input/output error", "MPI_ERR_IO: input/output error"},
        {"Other I/O error , error stack:\nMPI_File_write(7): failed\nADIOI_Write(80): No space\n",
         "Other I/O error: No space"},
        {"first\nlast", "first: last"},
        {"\n", ""}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        qs_mpi_error_line(cases[i][0], &test_error);
        assert_string_equal(test_error.message, cases[i][1]);
    }
}

TEST(a_launcher_shows_in_the_environment) {
    const struct {
        const char *name, *value;
        bool launched;
    } cases[] = {{"PMI_PORT", "localhost:1", true},   {"PMI_RANK", "0", true},
                 {"SLURM_STEP_NUM_TASKS", "2", true}, {"SLURM_STEP_NUM_TASKS", "1", false},
                 {"SLURM_NTASKS", "2", false},        {"QSEAM_MPI", "1", true}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        clearenv();
        setenv(cases[i].name, cases[i].value, true);
        assert_int_equal(qs_mpi_has_launcher(), cases[i].launched);
        setenv("QSEAM_MPI", "0", true);
        assert_false(qs_mpi_has_launcher());
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_error_keeps_its_cause_on_one_line),
                                       cmocka_unit_test(a_launcher_shows_in_the_environment)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
