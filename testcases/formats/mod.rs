//! Reading, writing and converting cases.
