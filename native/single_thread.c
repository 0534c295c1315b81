/*
 * Makes the linked OpenBLAS single-threaded as it loads. The pthread build is linked, and not the serial one, because only
 * it locks its buffers against concurrent callers.
 */

void gotoblas_init(void);
void openblas_set_num_threads(int count);
int blas_thread_shutdown_(void);

/* The order matters: the count can be set only after start-up, and start-up creates workers. */
__attribute__((constructor)) static void use_one_thread(void)
{
    gotoblas_init();
    openblas_set_num_threads(1);
    blas_thread_shutdown_();
}

/* Exported so that the managed side can tell this library from any other OpenBLAS. */
const int skewfactor_single_threaded = 1;
