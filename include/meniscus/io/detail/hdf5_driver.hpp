// The file driver with which HDF5 opens checkpoints: a copy of its POSIX driver, with two changes.
//
// It takes no locks, even under HDF5_USE_FILE_LOCKING=TRUE. A checkpoint never changes once it has
// its name, and until then it has our own lock, with which HDF5's would clash on NFS. It also keeps
// a failure to close from HDF5, which would leave the file half closed and crash at exit.
//
// HDF5 shares an open file only within one driver. So the program may have the same checkpoint
// open too, with any settings.
#pragma once

#include <hdf5.h>

#include <cerrno>
#include <mutex>

namespace meniscus::detail::hdf5 {

class Driver {
 public:
  /// Negative if HDF5 fails.
  static hid_t id() {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    if (id_ < 0) id_ = add_to_hdf5();
    return id_;
  }

  /// The errno of the last file that this thread closed, or 0.
  static int close_error() { return close_error_; }

 private:
  static hid_t add_to_hdf5() {
    // An open file is the only public way to a driver's table of functions.
    const hid_t settings = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_sec2(settings);
    H5FD_t* const sample = H5FDopen("/dev/null", H5F_ACC_RDONLY, settings, HADDR_UNDEF);
    H5Pclose(settings);
    if (sample == nullptr) return -1;
    H5FD_class_t functions = *sample->cls;
    H5FDclose(sample);

    posix_close_ = functions.close;
    functions.lock = nullptr;
    functions.unlock = nullptr;
    functions.close = [](H5FD_t* file) -> herr_t {
      errno = EIO;
      close_error_ = posix_close_(file) < 0 ? errno : 0;
      return 0;
    };
    functions.terminate = []() -> herr_t {  // at H5close
      id_ = -1;
      return 0;
    };
    return H5FDregister(&functions);
  }

  static inline hid_t id_ = -1;
  static inline herr_t (*posix_close_)(H5FD_t*) = nullptr;
  static inline thread_local int close_error_ = 0;
};

}  // namespace meniscus::detail::hdf5
