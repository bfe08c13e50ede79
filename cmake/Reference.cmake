# The program prints its own man page and completion script.
set(qseam_reference ${PROJECT_BINARY_DIR}/reference)
file(MAKE_DIRECTORY ${qseam_reference})

# A build inside a batch job must not be taken for a rank of that job.
function(qseam_print_reference format name)
    set(file ${qseam_reference}/${name})
    add_custom_command(OUTPUT ${file} DEPENDS qseam_program VERBATIM
        COMMAND ${CMAKE_COMMAND} -E env QSEAM_MPI=0 $<TARGET_FILE:qseam_program>
                --reference ${format} > ${file}.partial
        COMMAND ${CMAKE_COMMAND} -E rename ${file}.partial ${file})
endfunction()

qseam_print_reference(man qseam.1)
qseam_print_reference(bash qseam.bash)
add_custom_target(qseam_reference ALL
    DEPENDS ${qseam_reference}/qseam.1 ${qseam_reference}/qseam.bash)
